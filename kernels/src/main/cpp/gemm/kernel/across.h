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

// Computes whole vectors' worth of matrices or, if not kFull, fewer than one, a square at a time.
template <class N, int kSide, bool kFull, class R = typename N::Real>
void across_kernel(const Work<R>& work) {
  const Mask<R> mask = first<R>(kFull ? 0 : work.count * N::kParts);
  const auto read = [mask](const R* x, Index ahead) BATCHGEMM_LAMBDA {
    if (kFull) fetch_past(x, ahead);
    return kFull ? load(x) : load(x, mask);
  };
  const Joiner<N> join(work.factors);
  const Scaling scaling = work.factors.scaling;
  const Index a_step = work.a.column, b_step = work.b.row, end = work.count * N::kParts;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  const R *const first_a = work.a.at(0), *const first_b = work.b.at(0);
  R* const first_c = work.c.at(0);
  for (Index j = 0; j < work.n; j += kSide) {
    Index in_b[kSide], c_columns[kSide];
    find_offsets(in_b, j, work.n, work.b.column), find_offsets(c_columns, j, work.n, work.c.column);
    for (Index i = 0; i < work.m; i += kSide) {
      Index in_a[kSide], c_rows[kSide];
      find_offsets(in_a, i, work.m, work.a.row), find_offsets(c_rows, i, work.m, work.c.row);
      for (Index p = 0; p < end; p += kLanes<R>) {
        Sum<N> sums[kSide * kSide] = {};
        const R *a = first_a + p, *b = first_b + p;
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
        const auto at = [&](int e) {
          return first_c + p + c_rows[e % kSide] + c_columns[e / kSide];
        };
        Vector<R> results[kSide * kSide];
        BATCHGEMM_UNROLL
        for (int e = 0; e < kSide * kSide; e++) results[e] = join(sums[e]);
        with_scaler<N>(scaling, work.factors, [&](auto scale) BATCHGEMM_LAMBDA {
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
  }
}

// The same for at most a vector's worth, in the dot kernel's order: each lane of its vectors along
// k is a sum here, and neighbouring ones are added round after round.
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

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
