// The exponential function on vectors, for the arguments that a softmax has.
#pragma once

#include <array>
#include <limits>

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class R, int kDegree>
constexpr std::array<R, kDegree + 1> inverse_factorials() {
  std::array<R, kDegree + 1> values{};
  double factorial = 1;
  for (int i = 0; i <= kDegree; factorial *= ++i) values[i] = static_cast<R>(1 / factorial);
  return values;
}

// Returns e^x for x <= 0, to about an ulp: 2^n e^r, where |r| <= ln(2) / 2. A result that would be
// subnormal is 0, and NaN stays NaN.
template <class R>
BATCHGEMM_INLINE Vector<R> exp_of_nonpositive(Vector<R> x) {
  using Limits = std::numeric_limits<R>;
  using Bits = Vector<std::make_unsigned_t<Lane<R>>>;
  constexpr double kLn2 = 0.6931471805599453;
  // The first part has 9 bits, so that its product with n is exact.
  constexpr R kLn2High = 0.693359375, kLn2Low = -2.1219444005469058e-4;
  constexpr int kFractionBits = Limits::digits - 1;
  // Adding this rounds to a whole number, and leaves it in the low bits with an exponent's bias.
  constexpr R kRounder = R(3LL << (kFractionBits - 1)) + (Limits::max_exponent - 1);
  // The first term that the series leaves out is under a tenth of an ulp.
  constexpr int kDegree = sizeof(R) == 4 ? 7 : 13;
  constexpr auto kSeries = inverse_factorials<R, kDegree>();

  const auto underflows = x < R((Limits::min_exponent - 1) * kLn2);
  x = underflows ? Vector<R>{} : x;
  const Vector<R> rounded = fma(x, splat(R(1 / kLn2)), splat(kRounder)), n = rounded - kRounder;
  const Vector<R> r = fma(n, splat(-kLn2Low), fma(n, splat(-kLn2High), x));
  Vector<R> series = splat(kSeries[kDegree]);
  BATCHGEMM_UNROLL
  for (int i = kDegree - 1; i >= 0; i--) series = fma(series, r, splat(kSeries[i]));
  return underflows ? Vector<R>{} : series * (Vector<R>)((Bits)rounded << kFractionBits);
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
