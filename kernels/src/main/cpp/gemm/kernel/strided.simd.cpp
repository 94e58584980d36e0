// The kernel with m and k fixed at compile time, up to 4, for real matrices that lie anywhere. A
// stays in the registers while the columns of B pass by. Only the rows of C must be adjacent.

// VARIANTS Float Double

#include "batch/fixed.h"
#include "gemm/kernel/close.h"
#include "gemm/kernel/tiny.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class R, int kLane>
struct WithLane {
  static constexpr int source(int lane) { return lane + (lane == kLane) * kLanes<R>; }
};

// Reads kCount entries that lie `stride` apart.
template <int kCount, class R>
BATCHGEMM_INLINE Vector<R> read_apart(const R* from, Index stride) {
  Vector<R> x = splat(*from);
  for_each_constant<kCount - 1>([&](auto before) BATCHGEMM_LAMBDA {
    constexpr int kLane = decltype(before)::value + 1;
    x = shuffle<WithLane<R, kLane>>(x, splat(from[kLane * stride]));
  });
  return x;
}

// Reads kRows rows of A, which fit a vector, into the vectors of its columns.
template <int kRows, int kK, class R>
BATCHGEMM_INLINE void read_rows(Vector<R> (&columns)[kK], const R* a, Index a_row, Index lda) {
  if (__builtin_expect(a_row == 1, true)) {
    BATCHGEMM_UNROLL
    for (int l = 0; l < kK; l++) columns[l] = read_fixed<kRows>(a + l * lda);
    return;
  }
  if constexpr (kRows > 2 && kK > 2) {
    if (lda == 1) {
      Vector<R> square[kTinySize];
      BATCHGEMM_UNROLL
      for (int i = 0; i < kTinySize; i++) square[i] = read_fixed<kK>(a + min(i, kRows - 1) * a_row);
      transpose_square<Number<R, 1>>(square);
      BATCHGEMM_UNROLL
      for (int l = 0; l < kK; l++) columns[l] = square[l];
      return;
    }
  }
  BATCHGEMM_UNROLL
  for (int l = 0; l < kK; l++) columns[l] = read_apart<kRows>(a + l * lda, a_row);
}

// A kN of 0 is any n.
template <class R, int kM, int kN, int kK, Scaling kScaling>
void strided_kernel(const Work<R>& work) {
  constexpr int kVectors = divide_up(kM, kLanes<R>);
  const Scaler<Number<R, 1>, kScaling> scale(work.factors);
  const Index n = kN > 0 ? kN : work.n, a_row = work.a.row, lda = work.a.column, b_row = work.b.row;
  const Index ldb = work.b.column, ldc = work.c.column;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  Walk<R> walk(work, 0, 0, 1);
  // A is prefetched at even steps from its first column or row to its last.
  constexpr int kFetches = max(kM, kK) <= 2 ? 1 : sizeof(R) == 4 ? 2 : max(kM, kK);
  const Index a_pace = max((kK - 1) * lda, (kM - 1) * a_row) / max(1, kFetches - 1);
  // B is prefetched in the order of memory.
  const Index b_pace = b_row > ldb ? b_row * kK / n : ldb;
  const bool shares_a = work.a.is_shared();
  Vector<R> columns[kVectors][kK] = {};
  for (Index p = 0;; walk.advance(p)) {
    if (!shares_a || p == 0) {
      BATCHGEMM_UNROLL
      for (int i = 0; i < kFetches; i++) fetch_past(walk.a + i * a_pace, a_ahead);
      for_each_constant<kVectors>([&](auto v) BATCHGEMM_LAMBDA {
        constexpr int kTop = decltype(v)::value * kLanes<R>;
        read_rows<min(kLanes<R>, kM - kTop)>(columns[v], walk.a + kTop * a_row, a_row, lda);
      });
    }
    const R *b = walk.b, *in_order = b;
    R* c = walk.c;
    const auto next_column = [&]() BATCHGEMM_LAMBDA {
      fetch_past(in_order, b_ahead), fetch_past(c, c_ahead);
      for_each_constant<kVectors>([&](auto v) BATCHGEMM_LAMBDA {
        constexpr int kTop = decltype(v)::value * kLanes<R>, kRows = min(kLanes<R>, kM - kTop);
        const Vector<R> sum = times_column(columns[v], b, b_row);
        write_fixed<kRows>(c + kTop, scale(sum, [&] { return read_fixed<kRows>(c + kTop); }));
      });
      b += ldb, in_order += b_pace, c += ldc;
    };
    if constexpr (kN > 0) {
      BATCHGEMM_UNROLL
      for (int j = 0; j < kN; j++) next_column();
    } else {
      Index left = n;
      do next_column();
      while (--left > 0);
    }
    if (++p == work.count) break;
  }
}

template <class R>
ColumnKernel<R> choose_strided([[maybe_unused]] const Work<R>& work) {
  if constexpr (kHasTinyKernels<Number<R, 1>>) {
    if (const ColumnKernel<R> close = choose_close(work)) return close;
    return with_tiny_sizes(work.m, work.k, [&](auto m, auto k) {
      return with_scaling(work.factors, [&](auto scaling) -> ColumnKernel<R> {
        constexpr int kM = decltype(m)::value, kK = decltype(k)::value;
        constexpr Scaling kScaling = decltype(scaling)::value;
        if constexpr (kM == kK) {
          if (work.n == kM) return strided_kernel<R, kM, kM, kK, kScaling>;
        }
        return strided_kernel<R, kM, 0, kK, kScaling>;
      });
    });
  }
  return nullptr;
}

template ColumnKernel<UnitReal> choose_strided<UnitReal>(const Work<UnitReal>&);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
