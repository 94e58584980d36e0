// Prefetching from inside the kernels. Memory only runs at full speed while its queue is full, and
// a burst of prefetches stalls the core, so they are issued a line at a time between the
// multiplies.
#pragma once

#include "../tuning.h"

namespace batchgemm {
namespace {

// A prefetch cannot fault. GCC deletes calls to a function that only prefetches, hence the asm.
BATCHGEMM_INLINE void prefetch(Index address) {
  __builtin_prefetch(reinterpret_cast<const void*>(address));
  asm volatile("");
}

// For a loop that moves through its operand in order, by up to kCount numbers at a time.
template <int kCount = 1, class S>
BATCHGEMM_INLINE void fetch_past(const S* at, Index distance = tuning::kPrefetchBytes) {
  BATCHGEMM_UNROLL
  for (Index offset = 0; offset < kCount * Index{sizeof(S)}; offset += tuning::kCacheLine) {
    prefetch(reinterpret_cast<Index>(at) + distance + offset);
  }
}

// For the tile kernel, which does not: three cursors in the memory that A, B and C will need next.
// Each tile fetches `pace` bytes past all three per step along k, then moves each on by its share.
struct Lookahead {
  Index cursor[3], share[3];
  Index pace;
};

}  // namespace
}  // namespace batchgemm
