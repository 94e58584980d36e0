// Finds the memory that an operand's coming matrices will need.
#pragma once

#include "../kernel/work.h"
#include "../tuning.h"

namespace batchgemm {
namespace {

template <class S>
class Prefetcher {
  static constexpr Index kLine = tuning::kCacheLine;

 public:
  // Prefetches nothing.
  Prefetcher() = default;

  // For matrices of `rows` by `columns` entries of `parts` numbers.
  Prefetcher(const Matrices<S>& x, Index rows, Index columns, Index parts) {
    const Index span = (x.span(rows, columns) + parts) * sizeof(S);
    const Index used = rows * columns * parts * sizeof(S), next = x.next * sizeof(S);
    // Fetching the whole span of a scattered matrix would waste bandwidth on its gaps.
    const Index most = tuning::kSparsestSpan * used + kLine;
    if (x.is_shared() || span > most) return;
    if (x.list == nullptr && next <= most) {
      bytes_ = next;
    } else if (span > tuning::kUnfetchedBytes) {
      bytes_ = span + kLine - sizeof(S);
      lead_ = divide_up(tuning::kListedPrefetchBytes, bytes_);
    }
  }

  // The bytes to be fetched per matrix.
  Index bytes() const { return bytes_; }

  // Whether the matrices lie apart, so that a cursor can cover only one of them.
  bool is_apart() const { return lead_ > 0; }

  // Returns where to prefetch during the work that starts at matrix p, out of `count`. That work
  // reads `early` matrices at its very start, which are then too late to fetch.
  BATCHGEMM_INLINE Index aim(const Matrices<S>& x, Index p, Index count, Index early) const {
    if (bytes_ == 0 || is_apart()) return reinterpret_cast<Index>(x.at(min(p + lead_, count - 1)));
    return x.start + (p + early) * bytes_ + tuning::kPrefetchBytes;
  }

  // These two have the TLB look up the pages some way past the `block` of matrices at `start`. A
  // prefetch or a streaming store that had to wait for that would hold up all that follow it.
  BATCHGEMM_INLINE void open_input(Index start, Index block) const {
    Index at = 0;
    do {
      BATCHGEMM_UNROLL
      for (int i = 0; i < tuning::kPageCopies; i++) prefetch(start + tuning::kPageLeadBytes + at);
    } while (__builtin_expect((at += tuning::kPage) < block * bytes_, false));
  }

  // Only a page's last line is fetched: after any other, streaming to it is often a quarter slower.
  BATCHGEMM_INLINE void open_result(Index start, Index block) const {
    const Index from = start + tuning::kPageLeadBytes + tuning::kPage, end = from + block * bytes_;
    for (Index last = from | (tuning::kPage - 1); last < end; last += tuning::kPage) prefetch(last);
  }

  // If the matrices lie apart, fetches as many as the `block` from p, at once.
  BATCHGEMM_INLINE void burst(const Matrices<S>& x, Index p, Index count, Index block) const {
    if (!is_apart()) return;
    for (Index q = p + max(lead_, block), end = min(q + block, count); q < end; q++) {
      const auto start = reinterpret_cast<Index>(x.at(q));
      for (Index offset = 0; offset < bytes_; offset += kLine) prefetch(start + offset);
    }
  }

 private:
  Index bytes_ = 0, lead_ = 0;
};

}  // namespace
}  // namespace batchgemm
