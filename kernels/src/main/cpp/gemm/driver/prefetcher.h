// Finds the memory that an operand's coming matrices will need.
#pragma once

#include "gemm/driver/needs.h"
#include "gemm/tuning.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class S>
class Prefetcher {
 public:
  // Prefetches nothing.
  Prefetcher() = default;

  template <class N>
  static Prefetcher of(const Matrices<S>& x, Index rows, Index columns) {
    const Index span = (x.span(rows, columns) + N::kParts) * sizeof(S);
    const Index used = rows * columns * N::kParts * sizeof(S), next = x.next * sizeof(S);
    Prefetcher p;
    if (fills_box<N>(x, rows, columns)) p.bytes_ = used;
    if (x.is_shared() || is_sparse<N>(x, rows, columns)) return p;
    p.is_apart_ = x.list != nullptr || next > tuning::kSparsestSpan * used + kCacheLine;
    p.bytes_ = p.is_apart_ ? span + kCacheLine - sizeof(S) : next;
    p.wants_bursts_ = x.list != nullptr && span > tuning::kLeastBurstBytes;
    return p;
  }

  // The bytes to be fetched per matrix.
  Index bytes() const { return bytes_; }

  // Whether the matrices lie apart, so that a cursor can cover only one of them.
  bool is_apart() const { return is_apart_; }

  // Whether they also are listed, so that no kernel prefetches them, and are worth a burst().
  bool wants_bursts() const { return wants_bursts_; }

  // Returns where to prefetch during the work that starts at matrix p, unless they lie apart. That
  // work reads `early` matrices at its very start, which are then too late to fetch.
  BATCHGEMM_INLINE Index aim(const Matrices<S>& x, Index p, Index early) const {
    if (bytes_ == 0) return reinterpret_cast<Index>(x.at(p));
    return x.start + (p + early) * bytes_ + x.ahead;
  }

  // The same for each matrix of that work, if some operand's lie apart. Listed ones go by number.
  BATCHGEMM_INLINE Matrices<char> coming(const Matrices<S>& x, Index p, Index listed) const {
    if (x.list != nullptr) return x.from(listed).in_bytes();
    const Index next = is_apart_ || bytes_ == 0 ? x.next * sizeof(S) : bytes_;
    return {x.start + p * next + x.ahead, nullptr, 0, 0, next};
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
      for (Index offset = 0; offset < bytes_; offset += kCacheLine) prefetch(start + offset);
    }
  }

 private:
  Index bytes_ = 0;
  bool is_apart_ = false, wants_bursts_ = false;
};

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
