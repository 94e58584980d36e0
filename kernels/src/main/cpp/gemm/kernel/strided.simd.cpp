// The kernel with m and k fixed at compile time, up to 4, for real matrices that lie anywhere. A
// stays in the registers while the columns of B pass by. Only the rows of C must be adjacent.

// VARIANTS Float Double

#include "batch/fixed.h"
#include "gemm/kernel/picks.h"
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

// A kN of 0 is any n.
template <class R, int kM, int kN, int kK, Scaling kScaling>
void strided_kernel(const Work<R>& work) {
  constexpr int kVectors = divide_up(kM, kLanes<R>);
  const Scaler<Number<R, 1>, kScaling> scale(work.factors);
  const Index n = kN > 0 ? kN : work.n, a_row = work.a.row, lda = work.a.column, b_row = work.b.row;
  const Index ldb = work.b.column, ldc = work.c.column;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  Walk<R> walk(work, 0, 0, 1);
  for (Index p = 0;; walk.advance(p)) {
    Vector<R> columns[kVectors][kK];
    fetch_past(walk.a, a_ahead);
    if (kK > 2) fetch_past(walk.a + (kK - 1) * lda, a_ahead);
    for_each_constant<kVectors>([&](auto v) BATCHGEMM_LAMBDA {
      constexpr int kTop = decltype(v)::value * kLanes<R>, kRows = min(kLanes<R>, kM - kTop);
      if (__builtin_expect(a_row == 1, true)) {
        BATCHGEMM_UNROLL
        for (int l = 0; l < kK; l++) columns[v][l] = read_fixed<kRows>(walk.a + kTop + l * lda);
      } else {
        BATCHGEMM_UNROLL
        for (int l = 0; l < kK; l++)
          columns[v][l] = read_apart<kRows>(walk.a + kTop * a_row + l * lda, a_row);
      }
    });
    const R* b = walk.b;
    R* c = walk.c;
    const auto next_column = [&]() BATCHGEMM_LAMBDA {
      fetch_past(b, b_ahead), fetch_past(c, c_ahead);
      for_each_constant<kVectors>([&](auto v) BATCHGEMM_LAMBDA {
        constexpr int kTop = decltype(v)::value * kLanes<R>, kRows = min(kLanes<R>, kM - kTop);
        Vector<R> sum{};
        BATCHGEMM_UNROLL
        for (int l = 0; l < kK; l++) sum = fma(columns[v][l], splat(b[l * b_row]), sum);
        write_fixed<kRows>(c + kTop, scale(sum, [&] { return read_fixed<kRows>(c + kTop); }));
      });
      b += ldb, c += ldc;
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

// The sums of a plain square of floats that fills one part.
template <class R>
BATCHGEMM_INLINE void multiply_in_part(const R* a, Index lda, const R* b, Index ldb, R* c,
                                       Index ldc) {
  const auto join = [](const R* x, const R* y) BATCHGEMM_LAMBDA {
    double columns[2];
    std::memcpy(columns, x, sizeof(double)), std::memcpy(columns + 1, y, sizeof(double));
    return (Part<R>)Part<double>{columns[0], columns[1]};
  };
  const Part<R> y = join(b, b + ldb);
  const Part<R> first = fma(join(a, a), shuffle<Repeat<0>>(y, y), Part<R>{});
  const auto sums = (Part<double>)fma(join(a + lda, a + lda), shuffle<Repeat<1>>(y, y), first);
  const double columns[] = {sums[0], sums[1]};
  std::memcpy(c, columns, sizeof(double)), std::memcpy(c + ldc, columns + 1, sizeof(double));
}

template <class R, int kLane>
struct LaneOfPart {
  static constexpr int source(int lane) { return lane - lane % kPartLanes<R> + kLane; }
};

// The same where a column fills one part: each vector holds two columns of B or C.
template <class R>
BATCHGEMM_INLINE void multiply_in_pairs(const R* a, Index lda, const R* b, Index ldb, R* c,
                                        Index ldc) {
  constexpr int kSize = kPartLanes<R>;
  Vector<R> columns[kSize];
  BATCHGEMM_UNROLL
  for (int l = 0; l < kSize; l++) columns[l] = load_parts(a + l * lda, 0);
  BATCHGEMM_UNROLL
  for (int j = 0; j < kSize; j += 2) {
    const Vector<R> pair = load_parts(b + j * ldb, ldb);
    Vector<R> sum{};
    for_each_constant<kSize>([&](auto l) BATCHGEMM_LAMBDA {
      sum = fma(columns[l], shuffle<LaneOfPart<R, decltype(l)::value>>(pair, pair), sum);
    });
    store_part(c + j * ldc, sum, 0), store_part(c + (j + 1) * ldc, sum, 1);
  }
}

// The same for any size that fits a vector.
template <int kSize, class R>
BATCHGEMM_INLINE void multiply_by_columns(const R* a, Index lda, const R* b, Index ldb, R* c,
                                          Index ldc) {
  Vector<R> columns[kSize];
  BATCHGEMM_UNROLL
  for (int l = 0; l < kSize; l++) columns[l] = read_fixed<kSize>(a + l * lda);
  BATCHGEMM_UNROLL
  for (int j = 0; j < kSize; j++) {
    Vector<R> sum{};
    BATCHGEMM_UNROLL
    for (int l = 0; l < kSize; l++) sum = fma(columns[l], splat(b[j * ldb + l]), sum);
    write_fixed<kSize>(c + j * ldc, sum);
  }
}

// For plain squares that share their lines with their neighbours. Prefetching every column would
// then take as long as the product, so they take turns.
template <class R, int kSize>
void close_kernel(const Work<R>& work) {
  constexpr bool kFillsPart = kSize * kSize == kPartLanes<R>;
  constexpr int kRound = kFillsPart ? 4 : kSize;
  const Index lda = work.a.column, ldb = work.b.column, ldc = work.c.column;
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
        multiply_in_part(a, lda, b, ldb, c, ldc);
      } else if constexpr (kSize == kPartLanes<R>) {
        multiply_in_pairs(a, lda, b, ldb, c, ldc);
      } else {
        multiply_by_columns<kSize>(a, lda, b, ldb, c, ldc);
      }
      if (left == p + 1) return;
    }
  }
}

// Whether each line of an operand holds several columns, of one matrix or of neighbours.
template <class R>
bool shares_lines(const Matrices<R>& x) {
  return min(x.column, x.next) * Index{sizeof(R)} < kCacheLine;
}

template <class R>
ColumnKernel<R> choose_strided([[maybe_unused]] const Work<R>& work) {
  if constexpr (kHasTinyKernels<Number<R, 1>>) {
    if constexpr (kVectorBytes == 32) {
      constexpr int kLargest = sizeof(R) == 4 ? 4 : 3;
      if (work.m > 1 && work.m <= kLargest && is_plain_square(work, work.m) &&
          shares_lines(work.a) && shares_lines(work.b) && shares_lines(work.c)) {
        return with_constant<kLargest - 1>(work.m - 1, [](auto less) -> ColumnKernel<R> {
          return close_kernel<R, decltype(less)::value + 1>;
        });
      }
    }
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
