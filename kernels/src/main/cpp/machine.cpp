#include "machine.h"

#include <unistd.h>

#include <algorithm>

#include "tuning.h"

namespace batchgemm {

Index level1_cache_bytes() {
  static const Index bytes = [] {
    Index found = 0;
#ifdef _SC_LEVEL1_DCACHE_SIZE
    found = sysconf(_SC_LEVEL1_DCACHE_SIZE);
#endif
    // Where the system does not tell, or tells nonsense, assume the smallest in use.
    return found >= 16 << 10 && found <= 256 << 10 ? found : 32 << 10;
  }();
  return bytes;
}

Index most_cached_bytes() {
  static const Index bytes = [] {
    Index found = 0;
#ifdef _SC_LEVEL3_CACHE_SIZE
    found = sysconf(_SC_LEVEL3_CACHE_SIZE);
#endif
    const bool is_recent = best_instruction_set() == InstructionSet::kAvx512;
    const double caches = is_intel()  ? tuning::kIntelCachesOutgrown
                          : is_recent ? tuning::kCachesOutgrown
                                      : tuning::kOlderCachesOutgrown;
    return static_cast<Index>(found > 0 ? std::min(caches * found, tuning::kMostCachedBytes)
                                        : tuning::kMostCachedBytes);
  }();
  return bytes;
}

Index saturating_threads() {
#ifdef __x86_64__
  // Skylake, Cascade Lake and Cooper Lake: all later processors with AVX-512 have VBMI.
  if (__builtin_cpu_supports("avx512bw") && !__builtin_cpu_supports("avx512vbmi"))
    return tuning::kSkylakeSaturatingThreads;
#endif
  return 1;
}

bool is_intel() {
#ifdef __x86_64__
  return __builtin_cpu_is("intel");
#else
  return false;
#endif
}

InstructionSet best_instruction_set() {
#ifdef __x86_64__
  // These also ask whether the system saves the registers. All that has AVX2 has F16C.
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
    return avx512 ? InstructionSet::kAvx512 : InstructionSet::kAvx2;
  }
#endif
  return InstructionSet::kPortable;
}

}  // namespace batchgemm
