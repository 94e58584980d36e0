// Partial vectors where the processor has no masked access of the lane's width.
#pragma once

#include "simd/vector.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

template <class V, class T>
BATCHGEMM_INLINE V load_first(const T* from, Index count) {
  constexpr int kCount = sizeof(V) / sizeof(T);
  V value{};
  if (count == kCount) {
    std::memcpy(&value, from, sizeof value);
  } else {
    BATCHGEMM_UNROLL
    for (int i = 0; i < kCount - 1; i++) {
      if (i < count) value[i] = from[i];
    }
  }
  return value;
}

template <class V, class T>
BATCHGEMM_INLINE void store_first(T* to, V value, Index count) {
  constexpr int kCount = sizeof(V) / sizeof(T);
  if (count == kCount) {
    std::memcpy(to, &value, sizeof value);
  } else {
    BATCHGEMM_UNROLL
    for (int i = 0; i < kCount - 1; i++) {
      if (i < count) to[i] = value[i];
    }
  }
}

// Whether a Mask<float> also serves for 16-bit lanes. Here their mask is a count of the first ones.
constexpr bool kHasNarrowMasks = false;

BATCHGEMM_INLINE Index first_narrow(Index count) { return count; }

// As many 16-bit lanes as a vector has floats.
typedef std::uint16_t Shorts __attribute__((vector_size(kVectorBytes / 2)));

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
