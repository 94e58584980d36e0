// The kernels whose sizes are fixed at compile time, for real matrices with m and k up to 4. They
// take dense column-major operands.
// VARIANTS Float Double

#include "gemm/kernel/tiny.h"
#include "gemm/kernel/picks.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class R, int kM, int kN>
using StepsOfC = Steps<R, kM * kN, is_in_threes(kM, kN)>;

// Where the lanes of a step of C find term kL in A, and in B.
template <class Cut, int kM, int kN, int kK, int kStep, int kL>
struct InA {
  static constexpr int at(int lane) {
    const int e = Cut::entry(kStep, lane);
    // With the next entry in the spare lane, a column needs no shuffle.
    return e / (kM * kN) * kM * kK + kL * kM + e % kM + (kM == 3 && lane == Cut::kLength);
  }
};

template <class Cut, int kM, int kK, int kStep, int kL>
struct InB {
  static constexpr int at(int lane) { return Cut::entry(kStep, lane) / kM * kK + kL; }
};

// The same places in matrices of 2 by 2, if they lie kByRows.
template <class Places, bool kByRows>
struct AsItLies {
  static constexpr int at(int lane) {
    const int e = Places::at(lane);
    return kByRows ? e - e % 4 + e % 2 * 2 + e % 4 / 2 : e;
  }
};

template <class R, int kM, int kN, int kK, bool kRowsOfA = false, bool kRowsOfB = false>
void tiny_rounds(const R* a, const R* b, R* c, Index rounds, const Index (&ahead)[3],
                 const Factors& factors) {
  using Cut = StepsOfC<R, kM, kN>;
  constexpr int kA = Cut::kRound * kM * kK, kB = Cut::kRound * kK * kN, kC = Cut::kRound * kM * kN;
  const Index a_ahead = ahead[0], b_ahead = ahead[1], c_ahead = ahead[2];
  const Scaler<Number<R, 1>, Scaling::kGeneral> scale(factors);
  const bool scales = tiny_kernel_scales<R>(kM, kN) && factors.scaling != Scaling::kAssign;
  for (; rounds > 0; rounds--, a += kA, b += kB, c += kC) {
    fetch_past<kA>(a, a_ahead), fetch_past<kB>(b, b_ahead), fetch_past<kC>(c, c_ahead);
    const Picks<R, kA / kVectorParts> of_a{a};
    const Picks<R, kB / kVectorParts> of_b{b};
    Vector<R> sums[Cut::kCount] = {};
    for_each_constant<Cut::kCount * kK>([&](auto i) BATCHGEMM_LAMBDA {
      constexpr int kStep = decltype(i)::value / kK, kL = decltype(i)::value % kK;
      sums[kStep] =
          fma(of_a.template get<AsItLies<InA<Cut, kM, kN, kK, kStep, kL>, kRowsOfA>>(),
              of_b.template get<AsItLies<InB<Cut, kM, kK, kStep, kL>, kRowsOfB>>(), sums[kStep]);
    });
    if (__builtin_expect(scales, false)) {
      BATCHGEMM_UNROLL
      for (int s = 0; s < Cut::kCount; s++)
        sums[s] = scale(sums[s], [&]() BATCHGEMM_LAMBDA { return Cut::get(c, s); });
    }
    Cut::put(c, sums);
  }
}

template <class Cut, int kRows, int kColumns, int kStep>
struct InRows {
  static constexpr int at(int lane) {
    const int e = Cut::entry(kStep, lane), within = e % (kRows * kColumns);
    return e - within + within % kRows * kColumns + within / kRows;
  }
};

template <class R, int kRows, int kColumns>
void transposing_rounds(const R* a, const R*, R* c, Index rounds, const Index (&ahead)[3],
                        const Factors&) {
  using Cut = Steps<R, kRows * kColumns, kRows == 3>;
  constexpr int kEntries = Cut::kRound * kRows * kColumns;
  const Index a_ahead = ahead[0];
  for (; rounds > 0; rounds--, a += kEntries, c += kEntries) {
    fetch_past<kEntries>(a, a_ahead);
    const Picks<R, kEntries / kVectorParts> of_a{a};
    Vector<R> steps[Cut::kCount];
    for_each_constant<Cut::kCount>([&](auto s) BATCHGEMM_LAMBDA {
      steps[s] = of_a.template get<InRows<Cut, kRows, kColumns, decltype(s)::value>>();
    });
    Cut::put(c, steps);
  }
}

// A round reads and writes up to a part too far, so the last ones work on copies.
template <class R>
void TinyKernel<R>::run(const Matrices<R>& a, const Matrices<R>& b, const Matrices<R>& c,
                        Index count, bool is_followed, const Factors& factors) const {
  const Index whole = max(0, count - (is_followed ? 0 : spare)) >> round_bits,
              done = whole << round_bits;
  const R* const from[] = {a.at(0), b.at(0), c.at(0)};
  rounds(from[0], from[1], c.at(0), whole, {a.ahead, b.ahead, c.ahead}, factors);
  if (done == count) return;
  const Index rest = count - done, last = (rest + round() - 1) >> round_bits;
  constexpr int kRoom = (4 * kVectorParts + 8) * kTinySize * kTinySize;
  R copies[3][kRoom];
  for (int x = 0; x < (factors.beta.is(0) ? 2 : 3); x++) {
    std::memset(copies[x], 0, (last * round() * entries[x] + kPartLanes<R>)*sizeof(R));
    std::memcpy(copies[x], from[x] + done * entries[x], rest * entries[x] * sizeof(R));
  }
  rounds(copies[0], copies[1], copies[2], last, {0, 0, 0}, factors);
  std::memcpy(c.at(0) + done * entries[2], copies[2], rest * entries[2] * sizeof(R));
}

template <class R>
TinyKernel<R> tiny_kernel(typename TinyKernel<R>::Rounds rounds, int round, Index a, Index b,
                          Index c) {
  const Index least = min(min(a, c), b > 0 ? b : a);
  return {rounds, __builtin_ctz(round), least == 1 ? 3 : least == 2 ? 2 : 1, {a, b, c}};
}

template <class R>
TinyKernel<R> choose_tiny([[maybe_unused]] const Work<R>& work) {
  if constexpr (kHasTinyKernels<Number<R, 1>>) {
    const Index m = work.m, n = work.n, k = work.k;
    if (tiny_kernel_turns(work)) {
      constexpr typename TinyKernel<R>::Rounds kForms[2][2] = {
          {tiny_rounds<R, 2, 2, 2>, tiny_rounds<R, 2, 2, 2, false, true>},
          {tiny_rounds<R, 2, 2, 2, true>, tiny_rounds<R, 2, 2, 2, true, true>}};
      return tiny_kernel<R>(kForms[work.a.row != 1][work.b.row != 1], StepsOfC<R, 2, 2>::kRound, 4,
                            4, 4);
    }
    return with_constant<kTinySize * kTinySize * kTinySize>(
        ((m - 1) * kTinySize + n - 1) * kTinySize + k, [&](auto shape) {
          constexpr int kShape = decltype(shape)::value - 1, kK = kShape % kTinySize + 1;
          constexpr int kN = kShape / kTinySize % kTinySize + 1;
          constexpr int kM = kShape / kTinySize / kTinySize + 1;
          return tiny_kernel<R>(tiny_rounds<R, kM, kN, kK>, StepsOfC<R, kM, kN>::kRound, m * k,
                                k * n, m * n);
        });
  }
  return {};
}

template <class R>
TinyKernel<R> choose_tiny_transposition([[maybe_unused]] Index rows,
                                        [[maybe_unused]] Index columns) {
  if constexpr (kHasTinyKernels<Number<R, 1>>) {
    return with_tiny_sizes(rows, columns, [&](auto r, auto c) {
      constexpr int kRows = max(2, decltype(r)::value), kColumns = max(2, decltype(c)::value);
      return tiny_kernel<R>(transposing_rounds<R, kRows, kColumns>,
                            Steps<R, kRows * kColumns, kRows == 3>::kRound, rows * columns, 0,
                            rows * columns);
    });
  }
  return {};
}

// Replaces the lanes of a step that hold row kI.
template <class R, class Cut, int kM, int kStep, int kI>
struct WithRow {
  static constexpr int source(int lane) {
    return lane + (Cut::entry(kStep, lane % kPartLanes<R>) % kM == kI) * kLanes<R>;
  }
};

// For any n. A, which may have any strides, stays in the registers while the columns of B pass by.
// A round may run over into the next matrix, which is computed after it.
template <class R, int kM, int kK>
void wide_kernel(const Work<R>& work) {
  using Cut = StepsOfC<R, kM, 1>;
  constexpr int kRound = Cut::kRound, kSpare = kRound + kPartLanes<R> - 1;
  const Index n = work.n, a_row = work.a.row, a_column = work.a.column;
  const Index a_ahead = work.a.ahead, b_ahead = work.b.ahead, c_ahead = work.c.ahead;
  const R* b = work.b.at(0);
  R* c = work.c.at(0);
  for (Index p = 0, left = work.count * n; left > 0; p++, left -= n, b += kK * n, c += kM * n) {
    const R* const a = work.a.at(p);
    fetch_past<kM * kK>(a, a_ahead);
    Vector<R> columns[Cut::kCount * kK];
    for_each_constant<Cut::kCount * kK * kM>([&](auto e) BATCHGEMM_LAMBDA {
      constexpr int kI = decltype(e)::value % kM, kAt = decltype(e)::value / kM;
      const Vector<R> entry = splat(a[kI * a_row + kAt % kK * a_column]);
      if constexpr (kI == 0) columns[kAt] = entry;
      columns[kAt] = shuffle<WithRow<R, Cut, kM, kAt / kK, kI>>(columns[kAt], entry);
    });
    const auto multiply = [&columns](const R* from, R* to) BATCHGEMM_LAMBDA {
      const Picks<R, Cut::kGroup * kK> of_b{from};
      Vector<R> sums[Cut::kCount] = {};
      for_each_constant<Cut::kCount * kK>([&](auto i) BATCHGEMM_LAMBDA {
        constexpr int kStep = decltype(i)::value / kK, kL = decltype(i)::value % kK;
        sums[kStep] =
            fma(columns[i], of_b.template get<InB<Cut, kM, kK, kStep, kL>>(), sums[kStep]);
      });
      Cut::put(to, sums);
    };
    Index j = 0;
    for (const Index end = min(n, left - kSpare); j < end; j += kRound) {
      fetch_past<kRound * kK>(b + j * kK, b_ahead), fetch_past<kRound * kM>(c + j * kM, c_ahead);
      multiply(b + j * kK, c + j * kM);
    }
    for (; __builtin_expect(j < n, false); j += kRound) {
      R from[kSpare * kK] = {}, to[kSpare * kM];
      const Index rest = min(kRound, n - j);
      std::memcpy(from, b + j * kK, rest * kK * sizeof(R));
      multiply(from, to);
      std::memcpy(c + j * kM, to, rest * kM * sizeof(R));
    }
  }
}

template <class R>
ColumnKernel<R> choose_wide([[maybe_unused]] Index m, [[maybe_unused]] Index k) {
  if constexpr (kHasTinyKernels<Number<R, 1>>) {
    return with_tiny_sizes(m, k, [](auto rows, auto depth) -> ColumnKernel<R> {
      return wide_kernel<R, decltype(rows)::value, decltype(depth)::value>;
    });
  }
  return nullptr;
}

template struct TinyKernel<UnitReal>;
template TinyKernel<UnitReal> choose_tiny<UnitReal>(const Work<UnitReal>&);
template TinyKernel<UnitReal> choose_tiny_transposition<UnitReal>(Index, Index);
template ColumnKernel<UnitReal> choose_wide<UnitReal>(Index, Index);

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
