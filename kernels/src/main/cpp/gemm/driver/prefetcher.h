// Finds the memory that an operand's coming matrices will need.
#pragma once

#include "gemm/driver/needs.h"
#include "gemm/tuning.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class S>
class Prefetcher {
  static constexpr Index kLine = kCacheLine;

 public:
  // Prefetches nothing.
  Prefetcher() = default;

  // For matrices of `rows` by `columns` entries of `parts` numbers.
  Prefetcher(const Matrices<S>& x, Index rows, Index columns, Index parts) {
    const Index span = (x.span(rows, columns) + parts) * sizeof(S);
    const Index used = rows * columns * parts * sizeof(S), next = x.next * sizeof(S);
    // Fetching the whole span of a scattered matrix would waste bandwidth on its gaps.
    const Index most = tuning::kSparsestSpan * used + kLine;
    if (x.is_shared() || is_boxed(x) || span > most) return;
    is_apart_ = x.list != nullptr || next > most;
    bytes_ = is_apart_ ? span + kLine - sizeof(S) : next;
    is_tiny_ = span <= tuning::kLeastBurstBytes;
  }

  // The bytes to be fetched per matrix.
  Index bytes() const { return bytes_; }

  // Whether the matrices lie apart, so that a cursor can cover only one of them.
  bool is_apart() const { return is_apart_; }

  // Whether they also are large enough to be worth a burst().
  bool wants_bursts() const { return is_apart_ && !is_tiny_; }

  // Returns where to prefetch during the work that starts at matrix p, unless they lie apart. That
  // work reads `early` matrices at its very start, which are then too late to fetch.
  BATCHGEMM_INLINE Index aim(const Matrices<S>& x, Index p, Index early) const {
    if (bytes_ == 0) return reinterpret_cast<Index>(x.at(p));
    return x.start + (p + early) * bytes_ + x.ahead;
  }

  // These two have the TLB look up the pages some way past the `block` of matrices at `start`. A
  // prefetch or a streaming store that had to wait for that would hold up all that follow it.
  BATCHGEMM_INLINE void open_input(Index start, Index block) const {
    Index at = 0;
    do {
      BATCHGEMM_UNROLL
      for (int i = 0; i < tuning::kPageCopies; i++) prefetch(start + kPageLeadBytes + at);
    } while (__builtin_expect((at += kPage) < block * bytes_, false));
  }

  // Only a page's last line is fetched: after any other, streaming to it is often a quarter slower.
  BATCHGEMM_INLINE void open_result(Index start, Index block) const {
    const Index from = start + kPageLeadBytes + kPage, end = from + block * bytes_;
    for (Index last = from | (kPage - 1); last < end; last += kPage) prefetch(last);
  }

  // Fetches matrices `begin` to `end` - 1 at once, if it wants_bursts().
  BATCHGEMM_INLINE void burst(const Matrices<S>& x, Index begin, Index end) const {
    if (!wants_bursts()) return;
    for (Index q = begin; q < end; q++) {
      const auto start = reinterpret_cast<Index>(x.at(q));
      for (Index offset = 0; offset < bytes_; offset += kLine) prefetch(start + offset);
    }
  }

 private:
  Index bytes_ = 0;
  bool is_apart_ = false, is_tiny_ = false;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
