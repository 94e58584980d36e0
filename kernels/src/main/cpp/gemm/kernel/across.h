// The across kernel, for operands whose fastest axis is the batch: a vector holds the same entry of
// several matrices, so nothing is permuted. Rows and columns may have any strides.
#pragma once

#include "gemm/kernel/work.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The rows, and the columns, of the square of C whose sums stay in the registers.
template <class N>
constexpr int kAcrossSide = (kRegisters < 32 ? 4 : 5) - N::kParts;

// Where a square's rows or columns lie, from the `first`. Past the edge, the last one is repeated.
template <int kSide>
BATCHGEMM_INLINE void find_offsets(Index (&offsets)[kSide], Index first, Index size, Index stride) {
  BATCHGEMM_UNROLL
  for (int x = 0; x < kSide; x++) offsets[x] = min(first + x, size - 1) * stride;
}

// Computes a C of at most a square's width, for a vector's worth of matrices or, if not kFull,
// fewer.
template <class N, bool kFull, class R = typename N::Real>
void across_kernel(const Work<R>& work) {
  constexpr int kSide = kAcrossSide<N>;
  const Mask<R> mask = first<R>(work.count * N::kParts);
  const auto read = [mask](const R* x, Index ahead) BATCHGEMM_LAMBDA {
    if (kFull) fetch_past(x, ahead);
    return kFull ? load(x) : load(x, mask);
  };
  const Joiner<N> join(work.factors);
  const Index a_step = work.a.column, b_step = work.b.row;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  Index in_b[kSide], c_columns[kSide];
  find_offsets(in_b, 0, work.n, work.b.column), find_offsets(c_columns, 0, work.n, work.c.column);
  for (Index i = 0; i < work.m; i += kSide) {
    Index in_a[kSide];
    find_offsets(in_a, i, work.m, work.a.row);
    Sum<N> sums[kSide * kSide] = {};
    const R *a = work.a.at(0), *b = work.b.at(0);
    Index left = work.k;
    do {
      Vector<R> column[kSide];
      BATCHGEMM_UNROLL
      for (int r = 0; r < kSide; r++) column[r] = read(a + in_a[r], a_ahead);
      BATCHGEMM_UNROLL
      for (int c = 0; c < kSide; c++) {
        const Vector<R> entry = read(b + in_b[c], b_ahead);
        BATCHGEMM_UNROLL
        for (int r = 0; r < kSide; r++) sums[c * kSide + r].add(column[r], entry);
      }
      move_on(a, a_step), move_on(b, b_step);
    } while (--left > 0);

    // All loads of C come first, so that a repeated entry is not updated twice.
    Index c_rows[kSide];
    find_offsets(c_rows, i, work.m, work.c.row);
    R* const c = work.c.at(0);
    const auto at = [&](int e) { return c + c_rows[e % kSide] + c_columns[e / kSide]; };
    Vector<R> results[kSide * kSide];
    BATCHGEMM_UNROLL
    for (int e = 0; e < kSide * kSide; e++) results[e] = join(sums[e]);
    with_scaler<N>(work.factors.scaling, work.factors, [&](auto scale) BATCHGEMM_LAMBDA {
      BATCHGEMM_UNROLL
      for (int e = 0; e < kSide * kSide; e++) {
        results[e] = scale(results[e], [&]() BATCHGEMM_LAMBDA { return read(at(e), 0); });
      }
    });
    BATCHGEMM_UNROLL
    for (int e = 0; e < kSide * kSide; e++) {
      if (kFull) fetch_past(at(e), c_ahead);
      kFull ? store(at(e), results[e]) : store(at(e), results[e], mask);
    }
  }
}

// The same for a C of any width, in the dot kernel's order: each lane of its vectors along k is a
// sum here, and neighbouring ones are added round after round.
template <class N, class R = typename N::Real>
void across_dots(const Work<R>& work) {
  const Index lanes = work.count * N::kParts, a_step = work.a.column, b_step = work.b.row;
  const Joiner<N> join(work.factors);
  const Scaler<N, Scaling::kGeneral> scale(work.factors);
  for (Index j = 0; j < work.n; j++) {
    for (Index i = 0; i < work.m; i++) {
      const R *a = work.a.corner(i, 0).at(0), *b = work.b.corner(0, j).at(0);
      Sum<N> sums[N::kPerVector] = {};
      for (Index left = work.k; left > 0;) {
        BATCHGEMM_UNROLL
        for (int s = 0; s < N::kPerVector; s++, left--, move_on(a, a_step), move_on(b, b_step)) {
          if (left > 0) fetch_past(a, work.a.ahead), fetch_past(b, work.b.ahead);
          left > 0 ? sums[s].add(read(a, lanes), read(b, lanes))
                   : sums[s].add(Vector<R>{}, Vector<R>{});
        }
      }
      // A tree, whose leaves come first and whose root last.
      Vector<R> tree[2 * N::kPerVector - 1];
      BATCHGEMM_UNROLL
      for (int s = 0; s < N::kPerVector; s++) tree[s] = join(sums[s]);
      BATCHGEMM_UNROLL
      for (int s = 0; s < N::kPerVector - 1; s++)
        tree[N::kPerVector + s] = tree[2 * s] + tree[2 * s + 1];
      R* const c = work.c.corner(i, j).at(0);
      const Vector<R> total = tree[2 * N::kPerVector - 2];
      write(c, scale(total, [&] { return read(c, lanes); }), lanes);
    }
  }
}

// Copies at most a vector's worth of matrices so that each entry is an aligned vector, row by row.
template <class N, class R>
Matrices<R> pack_across(const Matrices<R>& x, Index rows, Index columns, Index count, R* to) {
  const Mask<R> mask = first<R>(count * N::kParts);
  const Matrices<R> copy{reinterpret_cast<Index>(to), nullptr, columns * kLanes<R>, kLanes<R>,
                         N::kParts};
  const Index step = x.column;
  for (Index i = 0; i < rows; i++) {
    const R* from = x.corner(i, 0).at(0);
    for (Index j = 0; j < columns; j++, from += step, to += kLanes<R>) {
      store(to, load(from, mask));
    }
  }
  return copy;
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
