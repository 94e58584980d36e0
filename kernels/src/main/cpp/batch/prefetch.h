// Prefetching from inside the kernels. Memory only runs at full speed while its queue is full, and
// a burst of prefetches stalls the core, so they are issued a line at a time between the
// multiplies.
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// How far ahead pages are looked up: past the prefetches, and within the TLB's reach (square).
constexpr Index kPageLeadBytes = 8 << 10;

// A prefetch cannot fault. GCC deletes calls to a function that only prefetches, hence the asm.
BATCHGEMM_INLINE void prefetch(Index address) {
  __builtin_prefetch(reinterpret_cast<const void*>(address));
  asm volatile("");
}

// For a loop that moves through its operand in order, by up to kCount numbers at a time.
template <int kCount = 1, class S>
BATCHGEMM_INLINE void fetch_past(const S* at, Index distance) {
  BATCHGEMM_UNROLL
  for (Index offset = 0; offset < kCount * Index{sizeof(S)}; offset += kCacheLine) {
    prefetch(reinterpret_cast<Index>(at) + distance + offset);
  }
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
