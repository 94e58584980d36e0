// The strided kernel's form for plain squares that share their lines with their neighbours, where
// vectors are two parts. Prefetching every column would take as long as the product, so they take
// turns. Inputs of size 2 may lie by rows.
#pragma once

#include "batch/fixed.h"
#include "gemm/kernel/picks.h"
#include "gemm/kernel/tiny.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// Some rows of A, by columns, times a column of B whose entries lie `stride` apart.
template <int kK, class R>
BATCHGEMM_INLINE Vector<R> times_column(const Vector<R> (&columns)[kK], const R* b, Index stride) {
  Vector<R> sum{};
  BATCHGEMM_UNROLL
  for (int l = 0; l < kK; l++) sum = fma(columns[l], splat(b[l * stride]), sum);
  return sum;
}

// For floats of size 2, which fill one part.
template <bool kRowsOfA, bool kRowsOfB, class R>
BATCHGEMM_INLINE void multiply_in_part(const R* a, Index lda, const R* b, Index ldb, R* c,
                                       Index ldc) {
  const auto join = [](const R* x, const R* y) BATCHGEMM_LAMBDA {
    double lines[2];
    std::memcpy(lines, x, sizeof(double)), std::memcpy(lines + 1, y, sizeof(double));
    return (Part<R>)Part<double>{lines[0], lines[1]};
  };
  const Part<R> x = join(a, a + lda), y = join(b, b + ldb);
  Part<R> sum{};
  for_each_constant<2>([&](auto l) BATCHGEMM_LAMBDA {
    constexpr int kL = decltype(l)::value;
    constexpr int kLeft = kRowsOfB ? 2 * kL : kL, kRight = kRowsOfB ? 2 * kL + 1 : kL + 2;
    const Part<R> column = kRowsOfA ? shuffle<InEachPart<R, kL, kL + 2, kL, kL + 2>>(x, x)
                                    : join(a + kL * lda, a + kL * lda);
    sum = fma(column, shuffle<InEachPart<R, kLeft, kLeft, kRight, kRight>>(y, y), sum);
  });
  const double columns[] = {((Part<double>)sum)[0], ((Part<double>)sum)[1]};
  std::memcpy(c, columns, sizeof(double)), std::memcpy(c + ldc, columns + 1, sizeof(double));
}

// One lane all over each part: kFirst in the first, and kStep further on in the next.
template <class R, int kFirst, int kStep = 0>
struct LaneOfPart {
  static constexpr int source(int lane) {
    return lane - lane % kPartLanes<R> + kFirst + lane / kPartLanes<R> * kStep;
  }
};

// Where a column fills one part: each vector holds two columns of B or C.
template <bool kRowsOfA, bool kRowsOfB, class R>
BATCHGEMM_INLINE void multiply_in_pairs(const R* a, Index lda, const R* b, Index ldb, R* c,
                                        Index ldc) {
  constexpr int kSize = kPartLanes<R>;
  Vector<R> columns[kSize];
  BATCHGEMM_UNROLL
  for (int l = 0; l < kSize; l++) columns[l] = load_parts(a + l * lda, 0);
  if constexpr (kRowsOfA) transpose_square<Number<R, 1>>(columns);
  BATCHGEMM_UNROLL
  for (int j = 0; j < kSize; j += 2) {
    const Vector<R> pair = load_parts(b + j * ldb, ldb);
    Vector<R> sum{};
    for_each_constant<kSize>([&](auto l) BATCHGEMM_LAMBDA {
      using Places = LaneOfPart<R, kRowsOfB ? 0 : decltype(l)::value, kRowsOfB>;
      const Vector<R> entries = kRowsOfB ? load_parts(b + l * ldb, 0) : pair;
      sum = fma(columns[l], shuffle<Places>(entries, entries), sum);
    });
    store_part(c + j * ldc, sum, 0), store_part(c + (j + 1) * ldc, sum, 1);
  }
}

// For any size that fits a vector.
template <int kSize, class R>
BATCHGEMM_INLINE void multiply_by_columns(const R* a, Index lda, const R* b, Index ldb, R* c,
                                          Index ldc) {
  Vector<R> columns[kSize];
  BATCHGEMM_UNROLL
  for (int l = 0; l < kSize; l++) columns[l] = read_fixed<kSize>(a + l * lda);
  BATCHGEMM_UNROLL
  for (int j = 0; j < kSize; j++)
    write_fixed<kSize>(c + j * ldc, times_column(columns, b + j * ldb, 1));
}

template <class R, int kSize, bool kRowsOfA = false, bool kRowsOfB = false>
void close_kernel(const Work<R>& work) {
  constexpr bool kFillsPart = kSize * kSize == kPartLanes<R>;
  constexpr int kRound = kFillsPart ? 4 : kSize;
  const Index lda = kRowsOfA ? work.a.row : work.a.column;
  const Index ldb = kRowsOfB ? work.b.row : work.b.column, ldc = work.c.column;
  const Index a_next = work.a.next, b_next = work.b.next, c_next = work.c.next;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  const R *a = work.a.at(0), *b = work.b.at(0);
  R* c = work.c.at(0);
  for (Index left = work.count;; left -= kRound) {
    BATCHGEMM_UNROLL
    for (int p = 0; p < kRound; p++, move_on(a, a_next), move_on(b, b_next), move_on(c, c_next)) {
      if (p < kSize) {
        fetch_past(a + p * lda, a_ahead), fetch_past(b + p * ldb, b_ahead);
        fetch_past(c + p * ldc, c_ahead);
      }
      if constexpr (kFillsPart) {
        multiply_in_part<kRowsOfA, kRowsOfB>(a, lda, b, ldb, c, ldc);
      } else if constexpr (kSize == kPartLanes<R>) {
        multiply_in_pairs<kRowsOfA, kRowsOfB>(a, lda, b, ldb, c, ldc);
      } else {
        multiply_by_columns<kSize>(a, lda, b, ldb, c, ldc);
      }
      if (left == p + 1) return;
    }
  }
}

// Returns null if the work does not suit this form.
template <class R>
ColumnKernel<R> choose_close([[maybe_unused]] const Work<R>& work) {
  if constexpr (kVectorBytes == 32) {
    constexpr int kLargest = sizeof(R) == 4 ? 4 : 3;
    Work<R> w = work;
    if (w.m == 2) w.a = by_columns(w.a), w.b = by_columns(w.b);
    if (w.m == 1 || w.m > kLargest || !is_plain_square(w, w.m)) return nullptr;
    // With wider gaps, too many lines would go without a prefetch.
    const Index widest = w.m * sizeof(R) > 16 ? 3 * kCacheLine / 4 : kCacheLine;
    for (const Matrices<R>& x : {w.a, w.b, w.c}) {
      if (min(x.column, x.next) * Index{sizeof(R)} >= widest) return nullptr;
    }
    if (w.m > 2) return w.m == 3 ? close_kernel<R, 3> : close_kernel<R, kLargest>;
    constexpr ColumnKernel<R> kForms[2][2] = {
        {close_kernel<R, 2>, close_kernel<R, 2, false, true>},
        {close_kernel<R, 2, true>, close_kernel<R, 2, true, true>}};
    return kForms[work.a.row != 1][work.b.row != 1];
  }
  return nullptr;
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
