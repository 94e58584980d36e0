// A vector as the value type of the bodies: what body.h asks of its includer.
#pragma once

#define BATCHGEMM_BODY inline

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The columns that a loop keeps in registers. It needs two registers for each, and a few besides.
constexpr int kStripWidth = 4;

// The most rows or columns of a matrix; CpuFactor.java sends no larger one here.
constexpr int kMostSize = 128;

template <class V>
using Real = std::decay_t<decltype(V{}[0])>;

template <class V>
using Bits = Vector<std::make_unsigned_t<Lane<Real<V>>>>;

template <class V>
BATCHGEMM_INLINE Bits<V> to_bits(V x) {
  return (Bits<V>)x;
}

template <class V>
BATCHGEMM_INLINE V from_bits(Bits<V> bits) {
  return (V)bits;
}

template <class V>
BATCHGEMM_INLINE V multiply_add(V x, V y, V sum) {
  return fma(x, y, sum);
}

template <class V>
BATCHGEMM_INLINE V magnitude(V x) {
  return (V)(to_bits(x) & (~Bits<V>{} >> 1));
}

template <class V>
BATCHGEMM_INLINE V root(V x) {
  constexpr bool kIsFloat = sizeof(Real<V>) == 4;
#if BATCHGEMM_VECTOR_BYTES == 64
  if constexpr (kIsFloat) return _mm512_maskz_sqrt_ps(0xffff, x);
  if constexpr (!kIsFloat) return _mm512_maskz_sqrt_pd(0xff, x);
#elif BATCHGEMM_VECTOR_BYTES == 32
  if constexpr (kIsFloat) return _mm256_sqrt_ps(x);
  if constexpr (!kIsFloat) return _mm256_sqrt_pd(x);
#elif defined(__x86_64__)
  if constexpr (kIsFloat) return __builtin_ia32_sqrtps(x);
  if constexpr (!kIsFloat) return __builtin_ia32_sqrtpd(x);
#elif defined(__aarch64__)
  if constexpr (kIsFloat) return vsqrtq_f32(x);
  if constexpr (!kIsFloat) return vsqrtq_f64(x);
#else
  for (int i = 0; i < kLanes<Real<V>>; i++) {
    x[i] = kIsFloat ? __builtin_sqrtf(x[i]) : __builtin_sqrt(x[i]);
  }
  return x;
#endif
}

// Whether a comparison holds in some lane.
template <class Mask>
BATCHGEMM_INLINE bool any(Mask mask) {
#if BATCHGEMM_VECTOR_BYTES == 64
  return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif BATCHGEMM_VECTOR_BYTES == 32
  return _mm256_movemask_ps((__m256)mask) != 0;
#else
  const auto halves = (Vector<std::uint64_t>)mask;
  return (halves[0] | halves[1]) != 0;
#endif
}

template <class R>
struct CountingNumbers {
  R number[kMostSize] = {};

  constexpr CountingNumbers() {
    for (int i = 0; i < kMostSize; i++) number[i] = static_cast<R>(i);
  }
};

// Returns the number of a row or column. A load is cheaper than a conversion.
template <class V>
BATCHGEMM_INLINE V counting_number(int i) {
  static constexpr CountingNumbers<Real<V>> kNumbers;
  return splat(kNumbers.number[i]);
}

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
