// The tile kernel: a block of C stays in registers while columns of A, as vectors, are multiplied
// by single entries of B. It needs adjacent rows in A and C; B may have any strides.
// VARIANTS Float Double ComplexFloat ComplexDouble

#include "gemm/kernel/kernels.h"
#include "gemm/kernel/line.h"
#include "gemm/kernel/rows.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Computes `height` rows, which fill kVectors vectors, and kColumns columns of each C, from (i, j).
template <class N, int kVectors, int kColumns, bool kTransposedB>
void tile_kernel(const Work<typename N::Real>& work, Lookahead& ahead, Index i, Index j,
                 Index height) {
  using R = typename N::Real;
  const Rows<N, kVectors> rows(height);
  const Index lda = work.a.column, b_row = work.b.row, b_column = work.b.column;
  const Joiner<N> join(work.factors);
  const Scaling scaling = work.factors.scaling;

  [[maybe_unused]] const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead;
  Walk<R> walk(work, i, j, 1);
  for (Index p = 0;; walk.advance(p)) {
    const R* a = walk.a;
    Line<R, kColumns, kTransposedB ? N::kParts : 0> b(walk.b, b_column);
    Sum<N> sums[kColumns][kVectors] = {};
    if constexpr (kColumns > 1) ahead.begin_matrix(p);
    const Index next_a = ahead.cursor[0], next_b = ahead.cursor[1], next_c = ahead.cursor[2];
    const Index end = work.k * ahead.pace;
    Index offset = 0, due = 0;
    do {
      due += ahead.pace;
      if constexpr (kColumns == 1) {
        // A is nearly all of the traffic, and is read in order.
        fetch_past<kVectors * kLanes<R>>(a, a_ahead), fetch_past(b[0], b_ahead);
      } else {
        for (; offset < due; move_on(offset, kCacheLine)) {
          prefetch(next_a + offset), prefetch(next_b + offset), prefetch(next_c + offset);
        }
      }
      Vector<R> column[kVectors];
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) column[v] = rows.read(a, v);
      BATCHGEMM_UNROLL
      for (int c = 0; c < kColumns; c++) {
        BATCHGEMM_UNROLL
        for (int part = 0; part < N::kParts; part++) {
          const Vector<R> entry = splat(b[c][part]);
          BATCHGEMM_UNROLL
          for (int v = 0; v < kVectors; v++) {
            sums[c][v].add(part, column[v], entry);
          }
        }
      }
      a += lda;
      b.advance(b_row);
    } while (due != end);
    if constexpr (kColumns == 1) fetch_past<kVectors * kLanes<R>>(walk.c, work.c.ahead);
    ahead.end_matrix();

    // All loads of C come first: one that follows a masked store to the same line would stall.
    const Index ldc = work.c.column;
    Vector<R> results[kColumns][kVectors];
    BATCHGEMM_UNROLL
    for (int c = 0; c < kColumns; c++) {
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) results[c][v] = join(sums[c][v]);
    }
    with_scaler<N>(scaling, work.factors, [&](auto scale) BATCHGEMM_LAMBDA {
      const R* old = walk.c;
      BATCHGEMM_UNROLL
      for (int c = 0; c < kColumns; c++, move_on(old, ldc)) {
        BATCHGEMM_UNROLL
        for (int v = 0; v < kVectors; v++) {
          results[c][v] = scale(results[c][v], [&] { return rows.read(old, v); });
        }
      }
    });
    R* to = walk.c;
    BATCHGEMM_UNROLL
    for (int c = 0; c < kColumns; c++, move_on(to, ldc)) {
      BATCHGEMM_UNROLL
      for (int v = 0; v < kVectors; v++) rows.write(to, v, results[c][v]);
    }
    if (++p == work.count) break;
  }
}

template <class N, class R>
TileKernel<R> choose_tile(const Work<R>& work, Index vectors, Index columns) {
  return with_constant<tile_vectors<N>(1)>(vectors, [&](auto v) {
    constexpr int kVectors = decltype(v)::value;
    return with_constant<(kVectors > kTileVectors ? 1 : tile_columns<N>(kVectors))>(
        columns, [&](auto c) -> TileKernel<R> {
          constexpr int kColumns = decltype(c)::value;
          // Up to four columns need only one pointer as it is.
          return work.b.column == N::kParts ? tile_kernel<N, kVectors, kColumns, (kColumns > 4)>
                                            : tile_kernel<N, kVectors, kColumns, false>;
        });
  });
}

template TileKernel<UnitReal> choose_tile<Unit>(const Work<UnitReal>&, Index, Index);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
