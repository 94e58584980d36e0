#include "simd/processor.h"

#include <unistd.h>

#include "simd/sets.h"

namespace batchgemm {
namespace {

// Each row: prefetch_bytes, caches_outgrown, saturating_threads, opens_pages, slow masked stores.

// Intel's cores look pages up themselves, and lose a twentieth to the extra instructions.
[[maybe_unused]] constexpr Processor kIntel{3 << 10, 0.75, 1, false, false};

// These cores stream more slowly than they store, so the saved traffic counts only once the threads
// use up the socket's bandwidth. That point is estimated, from the 10 GB/s that one core moves and
// the 100 GB/s of six channels.
[[maybe_unused]] constexpr Processor kSkylakeServer{3 << 10, 0.75, 10, false, false};

[[maybe_unused]] constexpr Processor kZen4AndLater{3 << 10, 3, 1, true, true};

// A masked store takes twelve cycles.
[[maybe_unused]] constexpr Processor kZen3AndEarlier{3 << 10, 1.5, 1, true, true};

// Not measured: nothing here is particular to one maker.
constexpr Processor kOther{3 << 10, 1.5, 1, false, true};

// More than this has outgrown any cache: a virtual machine reports the whole socket's (square).
constexpr Index kMostCachedBytes = 90 << 20;

Processor kind() {
#ifdef __x86_64__
  const bool is_wide = can_run(InstructionSet::avx512);
  // Skylake, Cascade Lake and Cooper Lake: all later processors with AVX-512 have VBMI.
  if (is_wide && !__builtin_cpu_supports("avx512vbmi")) return kSkylakeServer;
  if (__builtin_cpu_is("intel")) return kIntel;
  if (__builtin_cpu_is("amd")) return is_wide ? kZen4AndLater : kZen3AndEarlier;
#endif
  return kOther;
}

Processor detect() {
  Index level1 = 0, level2 = 0, level3 = 0;
#ifdef _SC_LEVEL1_DCACHE_SIZE
  level1 = sysconf(_SC_LEVEL1_DCACHE_SIZE);
  level2 = sysconf(_SC_LEVEL2_CACHE_SIZE);
  level3 = sysconf(_SC_LEVEL3_CACHE_SIZE);
#endif
  Processor found = kind();
  // Where the system does not tell, or tells nonsense, assume the smallest in use.
  found.level1_bytes = level1 >= 16 << 10 && level1 <= 256 << 10 ? level1 : 32 << 10;
  found.level2_bytes = level2 >= 256 << 10 && level2 <= 4 << 20 ? level2 : 256 << 10;
  found.most_cached_bytes =
      level3 > 0 ? min(found.caches_outgrown * level3, kMostCachedBytes) : kMostCachedBytes;
  return found;
}

}  // namespace

const Processor kProcessor = detect();

}  // namespace batchgemm
