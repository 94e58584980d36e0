// A vector as the value type of the bodies: what body.h asks of its includer.
#pragma once

#include "batch/prefetch.h"

#define BATCHGEMM_BODY inline

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The columns that a loop keeps in registers. It needs two registers for each, and a few besides.
constexpr int kStripWidth = 4;

// The most rows or columns of a matrix; CpuFactor.java sends no larger one here.
constexpr int kMostSize = 128;

// The matrices of a later group, in the first input and the first output. They are prefetched in
// pieces while a body computes, as a burst would stall it.
struct Ahead {
  Index next[2], piece_bytes[2];
  int pieces;
};

BATCHGEMM_INLINE void fetch_some(Ahead* ahead) {
  if (ahead->pieces == 0) return;
  ahead->pieces--;
  BATCHGEMM_UNROLL
  for (int x = 0; x < 2; x++) {
    const Index start = ahead->next[x], end = start + ahead->piece_bytes[x];
    ahead->next[x] = end;
    for (Index line = start; line < end; line += kCacheLine) prefetch(line);
  }
}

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
