// One number as the value type of the bodies: what body.h asks of its includer.
#pragma once

#include "cuda/numbers.cuh"

#define BATCHGEMM_SET device
#define BATCHGEMM_BODY BATCHGEMM_INLINE
#define BATCHGEMM_UNROLL _Pragma("unroll")

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

constexpr int kStripWidth = 4;

// A GPU hides latency by its threads.
struct Ahead {};
BATCHGEMM_INLINE void fetch_some(Ahead*) {}

template <class V>
using Real = V;

BATCHGEMM_INLINE unsigned to_bits(float x) { return __float_as_uint(x); }
BATCHGEMM_INLINE unsigned long long to_bits(double x) { return __double_as_longlong(x); }

template <class V, class Bits>
BATCHGEMM_INLINE V from_bits(Bits bits) {
  if constexpr (sizeof(V) == 4) {
    return __uint_as_float(bits);
  } else {
    return __longlong_as_double(bits);
  }
}

BATCHGEMM_INLINE float magnitude(float x) { return fabsf(x); }
BATCHGEMM_INLINE double magnitude(double x) { return fabs(x); }
BATCHGEMM_INLINE float root(float x) { return __fsqrt_rn(x); }
BATCHGEMM_INLINE double root(double x) { return __dsqrt_rn(x); }
BATCHGEMM_INLINE bool any(bool holds) { return holds; }

template <class V>
BATCHGEMM_INLINE V counting_number(int i) {
  return static_cast<V>(i);
}

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
