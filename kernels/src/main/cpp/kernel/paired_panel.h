// The panel kernel's form for columns of between one and one and a half vectors. It takes them in
// pairs whose ends share a vector, which saves a quarter of the multiplies. It needs contiguous
// columns in A and B, an alpha of 1 and a beta of 0.
#pragma once

#include "rows.h"

namespace batchgemm {
namespace {

template <class R>
struct UpperHalfTwice {
  static constexpr int source(int lane) { return lane | kLanes<R> / 2; }
};

template <class N, int kDepth, class R = typename N::Real>
void paired_panel_kernel(const Work<R>& work) {
  const Rows<N, 2> rows(work.m);
  const Joiner<N> join(work.factors);
  Index half = 0;
  move_on(half, kLanes<R> / 2);  // Were it constant, GCC would load each entry of B twice.
  const auto is_second = lane_numbers<Lane<R>>() >= static_cast<Lane<R>>(half);
  const Mask<R> lower = first<R>(half), upper = ~lower;
  const Index end = work.m * N::kParts - half;
  const Index n = work.n, lda = work.a.column, ldb = work.b.column, ldc = work.c.column;
  const Index a_skip = work.a.next - kDepth * lda, b_skip = work.b.next - n * ldb;
  const Index c_skip = work.c.next - n * ldc;
  const R *a = work.a.at(0), *b = work.b.at(0);
  R* c = work.c.at(0);
  for (Index matrices = work.count; matrices > 0; matrices--) {
    Vector<R> tops[kDepth], ends[kDepth];
    BATCHGEMM_UNROLL
    for (int l = 0; l < kDepth; l++, move_on(a, lda)) {
      fetch_past<2 * kLanes<R>>(a);
      const Vector<R> last = rows.read(a, 1);
      tops[l] = rows.read(a, 0), ends[l] = shuffle<UpperHalfTwice<R>>(last, last);
    }
    Index left = n;
    do {
      // A last column on its own is paired with itself.
      const R* const second_b = left > 1 ? b + ldb : b;
      R* const second_c = left > 1 ? c + ldc : c;
      fetch_past<2 * kDepth * N::kParts>(b), fetch_past<3 * kLanes<R>>(c);
      Sum<N> first_top{}, second_top{}, both_ends{};
      BATCHGEMM_UNROLL
      for (int i = 0; i < kDepth * N::kParts; i++) {
        const int l = i / N::kParts, part = i % N::kParts;
        const Vector<R> x = splat(b[i]), y = splat(second_b[i]);
        first_top.add(part, tops[l], x);
        second_top.add(part, tops[l], y);
        both_ends.add(part, ends[l], is_second ? y : x);
      }
      const Vector<R> both = join(both_ends);
      store(c, join(first_top));
      store(c + end, both, lower);
      store(second_c, join(second_top));
      store(second_c + end - half, both, upper);
      b = second_b + ldb, c = second_c + ldc;
    } while ((left -= 2) > 0);
    move_on(a, a_skip), move_on(b, b_skip), move_on(c, c_skip);
  }
}

// Whether this form beats the plain one, for work that the panel kernel takes in two vectors.
template <class N, class R>
bool should_pair(const Work<R>& work) {
  return 2 * work.m <= 3 * N::kPerVector && work.n >= tuning::kPairedColumns &&
         work.factors.scaling == Scaling::kAssign;
}

}  // namespace
}  // namespace batchgemm
