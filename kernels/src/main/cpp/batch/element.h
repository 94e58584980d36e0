// The element types, as they are stored and as they are summed.
#pragma once

namespace batchgemm {
inline namespace BATCHGEMM_SET {

struct Half {
  std::uint16_t bits;
};

struct Bfloat16 {
  std::uint16_t bits;
};

// What kernels compute with: one real number per entry, or two for a complex one.
template <class R, int kPartCount>
struct Number {
  using Real = R;
  static constexpr int kParts = kPartCount;
  static constexpr int kPerVector = kLanes<R> / kParts;
  static constexpr Index kBytes = sizeof(R) * kParts;
};

// For each Type: how an entry's parts are stored, and the Number as which it is summed.
template <Type kType>
struct Element {
  static constexpr bool kIsWide = kType == Type::kDouble || kType == Type::kComplexDouble;
  static constexpr bool kIsComplex = kType == Type::kComplexFloat || kType == Type::kComplexDouble;
  using Real = std::conditional_t<kIsWide, double, float>;
  using Stored = std::conditional_t<kType == Type::kHalf, Half,
                                    std::conditional_t<kType == Type::kBfloat16, Bfloat16, Real>>;
  using Summed = Number<Real, kIsComplex ? 2 : 1>;
};

// A file whose VARIANTS are types is compiled once for each, and knows its own by these names.
#ifdef BATCHGEMM_TYPE
constexpr Type kUnitType = Type::BATCHGEMM_TYPE;
using Unit = Element<kUnitType>::Summed;
using UnitReal = Element<kUnitType>::Real;
using UnitStored = Element<kUnitType>::Stored;
#endif

// Moves a vector's worth of stored numbers, or some of them, to and from the type in which they are
// summed. `which` is a mask of the stored type. Rounding is to nearest, ties to even.

template <class S>
constexpr bool kIsNarrow = sizeof(S) == 2;

template <class S, class Which>
BATCHGEMM_INLINE auto read_lanes(const S* from, Which which) {
  [[maybe_unused]] const auto* const bits = reinterpret_cast<const std::uint16_t*>(from);
  if constexpr (std::is_same_v<S, Half>) {
    return Vector<float>{load_half(bits, which)};
  } else if constexpr (std::is_same_v<S, Bfloat16>) {
    return (Vector<float>)load_upper(bits, which);
  } else {
    return Vector<S>{load(from, which)};
  }
}

template <class S, class V, class Which>
BATCHGEMM_INLINE void write_lanes(S* to, V x, Which which) {
  [[maybe_unused]] auto* const bits = reinterpret_cast<std::uint16_t*>(to);
  if constexpr (std::is_same_v<S, Half>) {
    store_half(bits, x, which);
  } else if constexpr (std::is_same_v<S, Bfloat16>) {
    const Words rounded = (Words)x + 0x7fff + ((Words)x >> 16 & 1);
    store_upper(bits, x == x ? rounded : splat(0x7fc00000u), which);
  } else {
    store(to, x, which);
  }
}

template <class S>
BATCHGEMM_INLINE auto read(const S* from, Index count) {
  if constexpr (kIsNarrow<S>) {
    return read_lanes(from, first_narrow(count));
  } else {
    return count == kLanes<S> ? load(from) : read_lanes(from, first<S>(count));
  }
}

template <class S, class V>
BATCHGEMM_INLINE void write(S* to, V x, Index count) {
  if constexpr (kIsNarrow<S>) {
    write_lanes(to, x, first_narrow(count));
  } else {
    count == kLanes<S> ? store(to, x) : write_lanes(to, x, first<S>(count));
  }
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
