// The instruction sets. Each has a header of its name in this folder, whose BUILD line says how to
// compile for it, and a constant of that name in CpuEngine.java.
#pragma once

#include <type_traits>

#include "runtime/types.h"

namespace batchgemm {

enum class InstructionSet : Index { portable, avx2, avx512 };

// Whether this processor has a set. These also ask whether the system saves the registers.
inline bool can_run(InstructionSet set) {
#ifdef __x86_64__
  __builtin_cpu_init();
  // All that has AVX2 has F16C.
  if (set == InstructionSet::avx2)
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (set == InstructionSet::avx512) {
    return can_run(InstructionSet::avx2) && __builtin_cpu_supports("avx512f") &&
           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl");
  }
#endif
  return set == InstructionSet::portable;
}

// Calls `use` with a set as a compile-time constant, so that it can name what a .simd.cpp file has
// defined for that set. The build lists its sets, for the files that are compiled only once.
#ifdef BATCHGEMM_BUILT_SETS
template <class Use>
auto with_set(InstructionSet set, Use use) {
#define BATCHGEMM_CASE(name)       \
  if (set == InstructionSet::name) \
    return use(std::integral_constant<InstructionSet, InstructionSet::name>{});
  BATCHGEMM_BUILT_SETS(BATCHGEMM_CASE)
#undef BATCHGEMM_CASE
  __builtin_trap();  // Java offers no other set.
}
#endif

}  // namespace batchgemm
