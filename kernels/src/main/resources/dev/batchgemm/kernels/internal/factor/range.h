// Keeps numbers from overflowing and underflowing, by powers of two, which change no digit.
#pragma once

#include "body.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

template <class V>
struct Format {
  static constexpr bool kIsDouble = sizeof(Real<V>) == 8;
  static constexpr int kFractionBits = kIsDouble ? 52 : 23;
  static constexpr int kBias = kIsDouble ? 1023 : 127;
  static constexpr double kEpsilon = kIsDouble ? 0x1p-52 : 0x1p-23;
  static constexpr double kLeastNormal = kIsDouble ? 0x1p-1022 : 0x1p-126;
  static constexpr double kRootOfRange = kIsDouble ? 0x1p512 : 0x1p64;
};

// Returns the factor for a matrix whose entries are up to this large. It is 1 unless their products
// would lose digits to underflow, or their sums could overflow. Its square root is exact.
template <class V>
BATCHGEMM_BODY V safe_scale(V largest) {
  constexpr double kRoot = Format<V>::kRootOfRange, kHeadroom = 0x1p-8;
  const V down =
      largest > constant<V>(kHeadroom * kRoot * kRoot) ? constant<V>(kHeadroom) : constant<V>(1);
  return largest < constant<V>(1 / kRoot) ? constant<V>(kRoot) : down;
}

template <class V>
BATCHGEMM_BODY bool changes_any(V scale) {
  return __builtin_expect(any(scale != constant<V>(1)), false);
}

// Returns the largest magnitude in a matrix. NaNs do not count.
template <class V, class Size>
BATCHGEMM_BODY V largest_entry(Size size, Matrix<V> a, int rows, int columns) {
  V largest{};
  size.each(0, rows, [&](int i) {
    V of_row{};
    size.each(0, columns, [&](int j) { of_row = larger(magnitude(a(i, j)), of_row); });
    largest = larger(of_row, largest);
  });
  return largest;
}

// Returns 2^exponent, for a whole exponent that normal numbers have.
template <class V>
BATCHGEMM_BODY V power_of_two(V exponent) {
  using F = Format<V>;
  return from_bits<V>(to_bits(exponent + constant<V>(F::kBias + 1 / F::kEpsilon))
                      << F::kFractionBits);
}

// The number fraction * 2^exponent, whose exponent is whole and has no bounds.
template <class V>
struct Unbounded {
  V fraction, exponent;

  // Returns x with a fraction from 1 to below 2, or with itself as that if it is 0, Inf or NaN.
  static BATCHGEMM_BODY Unbounded of(V x) {
    using F = Format<V>;
    const auto is_subnormal = magnitude(x) < constant<V>(F::kLeastNormal);
    const V normal = x * (is_subnormal ? constant<V>(1 / F::kEpsilon) : constant<V>(1));
    const auto field = to_bits(magnitude(normal)) >> F::kFractionBits;
    const V whole = constant<V>(1 / F::kEpsilon);  // Its last place is 1.
    const V biased = from_bits<V>(field | to_bits(whole)) - whole;
    const V bias = is_subnormal ? constant<V>(F::kBias + F::kFractionBits) : constant<V>(F::kBias);
    const V fraction =
        from_bits<V>(to_bits(normal) ^ (field << F::kFractionBits) ^ to_bits(constant<V>(1)));
    const V kept = x - x == V{} ? fraction : x;
    return {x == V{} ? x : kept, biased - bias};
  }

  // Fractions grow by less than a bit each, so a hundred factors are safe.
  BATCHGEMM_BODY Unbounded times(Unbounded x) const {
    return {fraction * x.fraction, exponent + x.exponent};
  }

  // Returns the nearest number: Inf or 0 outside the range.
  BATCHGEMM_BODY V rounded() const {
    const Unbounded x = of(fraction).times({constant<V>(1), exponent});
    const V most = constant<V>(Format<V>::kBias - 1);
    const auto bounded = [&](V e) { return larger(e > most ? most : e, -most); };
    const V first = bounded(x.exponent);
    return x.fraction * power_of_two(first) * power_of_two(bounded(x.exponent - first));
  }

  // Returns the natural logarithm of the magnitude.
  BATCHGEMM_BODY V logarithm() const {
    const V one = constant<V>(1);
    const Unbounded x = of(magnitude(fraction)).times({one, exponent});
    const auto is_high = x.fraction > constant<V>(1.4142135623730951);
    const V near_one = is_high ? x.fraction * constant<V>(0.5) : x.fraction;
    // log(y) = 2 (s + s^3 / 3 + ...) with s = (y - 1) / (y + 1). Each term gains five bits.
    const V s = (near_one - one) / (near_one + one);
    constexpr int kTerms = Format<V>::kFractionBits / 5 + 1;
    V series{};
    Strip<kTerms>{}.each([&](int i) {
      series = multiply_add(series, s * s, constant<V>(2.0 / (2 * (kTerms - i) - 1)));
    });
    const V twos = is_high ? x.exponent + one : x.exponent;
    const V finite = multiply_add(twos, constant<V>(0.6931471805599453), series * s);
    const V special = x.fraction == V{} ? -one / x.fraction : x.fraction;
    return ((x.fraction >= one) & (x.fraction < constant<V>(2))) ? finite : special;
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
