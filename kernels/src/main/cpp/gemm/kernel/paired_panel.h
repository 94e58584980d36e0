// The panel kernel's form for columns of between one and one and a half vectors. It takes them in
// pairs whose ends share a vector, which saves a quarter of the multiplies. It needs contiguous
// columns in A and B, an alpha of 1 and a beta of 0.
#pragma once

#include "gemm/kernel/column_writers.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The columns of C from which pairing their ends saves more than an odd one wastes (cache).
constexpr Index kPairedColumns = 8;

template <class R>
struct UpperHalfTwice {
  static constexpr int source(int lane) { return lane | kLanes<R> / 2; }
};

// The writers of a pair of columns, from the top of each and the vector with both their ends.
template <class N>
class StoredPairs {
  using R = typename N::Real;
  static constexpr Index kHalf = kLanes<R> / 2;

 public:
  struct Memory {};

  BATCHGEMM_INLINE StoredPairs(const Work<R>& work, Memory&)
      : end_(work.m * N::kParts - kHalf),
        ldc_(work.c.column),
        skip_(work.c.next - work.n * ldc_),
        ahead_(work.c.ahead),
        c_(work.c.at(0)) {}

  BATCHGEMM_INLINE void put(Vector<R> first_top, Vector<R> second_top, Vector<R> ends,
                            bool is_pair) {
    R* const second = is_pair ? c_ + ldc_ : c_;
    const auto lower = first<R>(kHalf);
    const Mask<R> upper = ~lower;
    fetch_past<3 * kLanes<R>>(c_, ahead_);
    store(c_, first_top), store(c_ + end_, ends, lower);
    store(second, second_top), store(second + end_ - kHalf, ends, upper);
    c_ = second + ldc_;
  }

  BATCHGEMM_INLINE void end_matrix(const R*, const R*) { move_on(c_, skip_); }

  BATCHGEMM_INLINE void finish() const {}

 private:
  Index end_, ldc_, skip_, ahead_;
  R* c_;
};

template <class N>
class StreamedPairs : public Outflow<typename N::Real> {
  using R = typename N::Real;

 public:
  struct Memory {
    Run<R> top, first_end, second_end;
    Vector<R> spare;
  };

  BATCHGEMM_INLINE StreamedPairs(const Work<R>& work, Memory& memory)
      : Outflow<R>(work.c.at(0), memory.spare), memory_(memory) {
    const Index rest = work.m * N::kParts - kLanes<R>;
    memory.top.prepare(0, kLanes<R>);
    memory.first_end.prepare(kLanes<R> / 2 - rest, rest);
    memory.second_end.prepare(kLanes<R> - rest, rest);
  }

  BATCHGEMM_INLINE void put(Vector<R> first_top, Vector<R> second_top, Vector<R> ends,
                            bool is_pair) {
    this->template append<true>(first_top, memory_.top), this->append(ends, memory_.first_end);
    if (!is_pair) return;
    this->template append<true>(second_top, memory_.top), this->append(ends, memory_.second_end);
  }

 private:
  const Memory& memory_;
};

template <class N, int kDepth, class Writer, class R = typename N::Real>
void paired_panel_kernel(const Work<R>& work) {
  const Rows<N, 2> rows(work.m);
  const Joiner<N> join(work.factors);
  Index half = 0;
  move_on(half, kLanes<R> / 2);  // Were it constant, GCC would load each entry of B twice.
  const auto is_second = lane_numbers<Lane<R>>() >= static_cast<Lane<R>>(half);
  const Index n = work.n, lda = work.a.column, ldb = work.b.column;
  const Index a_skip = work.a.next - kDepth * lda, b_skip = work.b.next - n * ldb;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead;
  const R *a = work.a.at(0), *b = work.b.at(0);
  typename Writer::Memory memory;
  Writer c(work, memory);
  for (Index matrices = work.count; matrices > 0; matrices--) {
    Vector<R> tops[kDepth], ends[kDepth];
    BATCHGEMM_UNROLL
    for (int l = 0; l < kDepth; l++, move_on(a, lda)) {
      fetch_past<2 * kLanes<R>>(a, a_ahead);
      const Vector<R> last = rows.read(a, 1);
      tops[l] = rows.read(a, 0), ends[l] = shuffle<UpperHalfTwice<R>>(last, last);
    }
    Index left = n;
    do {
      // A last column on its own is paired with itself.
      const R* const second_b = left > 1 ? b + ldb : b;
      fetch_past<2 * kDepth * N::kParts>(b, b_ahead);
      Sum<N> first_top{}, second_top{}, both_ends{};
      BATCHGEMM_UNROLL
      for (int i = 0; i < kDepth * N::kParts; i++) {
        const int l = i / N::kParts, part = i % N::kParts;
        const Vector<R> x = splat(b[i]), y = splat(second_b[i]);
        first_top.add(part, tops[l], x);
        second_top.add(part, tops[l], y);
        both_ends.add(part, ends[l], is_second ? y : x);
      }
      c.put(join(first_top), join(second_top), join(both_ends), left > 1);
      b = second_b + ldb;
    } while ((left -= 2) > 0);
    move_on(a, a_skip), move_on(b, b_skip);
    c.end_matrix(a, b);
  }
  c.finish();
}

// Returns null unless this form is the fastest for work of two vectors. kPlainDepth is the largest
// k of the plain form, which needs two registers fewer.
template <class N, int kPlainDepth, class R>
ColumnKernel<R> choose_paired([[maybe_unused]] const Work<R>& work, [[maybe_unused]] bool streams) {
  if constexpr (kHasCheapMasks) {
    if (2 * work.m <= 3 * N::kPerVector && work.n >= kPairedColumns && work.k < kPlainDepth &&
        work.factors.scaling == Scaling::kAssign) {
      return with_constant<kPlainDepth - 1>(work.k, [streams](auto k) -> ColumnKernel<R> {
        return streams ? paired_panel_kernel<N, k, StreamedPairs<N>>
                       : paired_panel_kernel<N, k, StoredPairs<N>>;
      });
    }
  }
  return nullptr;
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
