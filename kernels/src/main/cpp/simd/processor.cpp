#include "simd/processor.h"

#include <unistd.h>

#include "simd/sets.h"

namespace batchgemm {
namespace {

// Each row has the members of Processor, in order.

// Intel's cores look pages up themselves, and lose a twentieth to the extra instructions.
[[maybe_unused]] constexpr Processor kIntel{3 << 10, 0.75, 90 << 20, 1, false, false};

// These cores stream more slowly than they store, so the saved traffic counts only once the threads
// use up the socket's bandwidth. That point is estimated, from the 10 GB/s that one core moves and
// the 100 GB/s of six channels.
[[maybe_unused]] constexpr Processor kSkylakeServer{3 << 10, 0.75, 90 << 20, 10, false, false};

[[maybe_unused]] constexpr Processor kZen4AndLater{3 << 10, 3, 90 << 20, 1, true, true};

// A masked store takes twelve cycles, and a core reaches only the 32 MB of its own complex.
[[maybe_unused]] constexpr Processor kZen3 = [] {
  Processor zen3{3 << 10, 1.5, 48 << 20, 1, true, true};
  zen3.interleaved_run_bytes = 512, zen3.lone_prefetch_bytes = 256;
  return zen3;
}();

// The same, with a complex of 16 MB at most. Looking pages up loses a twentieth here.
[[maybe_unused]] constexpr Processor kZen2{2 << 10, 1.5, 20 << 20, 1, false, true};

// The same, with 8 MB. A masked load takes twenty cycles, and a permute across parts four.
[[maybe_unused]] constexpr Processor kZen1 = [] {
  Processor zen1 = kZen2;
  zen1.most_cached_bytes = 8 << 20;
  zen1.has_slow_masked_loads = zen1.has_slow_permutes = true;
  zen1.interleaved_run_bytes = 512, zen1.across_size = 10;
  return zen1;
}();

// Not measured: nothing here is particular to one maker.
constexpr Processor kOther{3 << 10, 1.5, 90 << 20, 1, false, true};

Processor kind() {
#ifdef __x86_64__
  const bool is_wide = can_run(InstructionSet::avx512);
  // Skylake, Cascade Lake and Cooper Lake: all later processors with AVX-512 have VBMI.
  if (is_wide && !__builtin_cpu_supports("avx512vbmi")) return kSkylakeServer;
  if (__builtin_cpu_is("intel")) return kIntel;
  if (__builtin_cpu_is("amdfam17h")) return __builtin_cpu_is("znver1") ? kZen1 : kZen2;
  if (__builtin_cpu_is("amd")) return is_wide ? kZen4AndLater : kZen3;
#endif
  return kOther;
}

Processor detect() {
  Index level1 = 0, level3 = 0;
#ifdef _SC_LEVEL1_DCACHE_SIZE
  level1 = sysconf(_SC_LEVEL1_DCACHE_SIZE);
  level3 = sysconf(_SC_LEVEL3_CACHE_SIZE);
#endif
  Processor found = kind();
  // Where the system does not tell, or tells nonsense, assume the smallest in use.
  found.level1_bytes = level1 >= 16 << 10 && level1 <= 256 << 10 ? level1 : 32 << 10;
  found.most_cached_bytes =
      min(level3 > 0 ? found.caches_outgrown * level3 : found.most_cached_bytes,
          found.most_cached_bytes);
  return found;
}

}  // namespace

const Processor kProcessor = detect();

}  // namespace batchgemm
