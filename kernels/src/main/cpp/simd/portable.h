// 16-byte vectors in the compiler's own notation: SSE2 on x86-64, NEON on aarch64. This is also the
// list of what an instruction set must supply.
// BUILD any
#pragma once

#ifdef __aarch64__
#include <arm_neon.h>
#endif

#define BATCHGEMM_VECTOR_BYTES 16
#include "simd/partial.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

// The vector registers, and the most vectors down one column of a tile.
constexpr int kRegisters = 16;
constexpr int kTileVectors = 2;

// A choice of lanes. A masked access touches no memory outside it, and loads 0 there.
template <class R>
using Mask = Index;

template <class R>
BATCHGEMM_INLINE Mask<R> first(Index count) {
  return count;
}

template <class R>
BATCHGEMM_INLINE Vector<R> load(const R* p, Mask<R> mask) {
  return load_first<Vector<R>>(p, mask);
}

template <class R>
BATCHGEMM_INLINE void store(R* p, Vector<R> x, Mask<R> mask) {
  store_first(p, x, mask);
}

// The vector whose parts are part(0), part(1) and so on; and one part of a vector.
template <class R, class Get>
BATCHGEMM_INLINE Vector<R> join_parts(Get part) {
  return part(0);
}

template <class R>
BATCHGEMM_INLINE Part<R> part_of(Vector<R> x, int) {
  return x;
}

// Whether a comparison holds in some lane.
template <class Comparison>
BATCHGEMM_INLINE bool any(Comparison holds) {
  const auto halves = (Vector<std::uint64_t>)holds;
  return (halves[0] | halves[1]) != 0;
}

// The square root, correctly rounded.
#if defined(__x86_64__)
BATCHGEMM_INLINE Vector<float> root(Vector<float> x) { return __builtin_ia32_sqrtps(x); }
BATCHGEMM_INLINE Vector<double> root(Vector<double> x) { return __builtin_ia32_sqrtpd(x); }
#elif defined(__aarch64__)
BATCHGEMM_INLINE Vector<float> root(Vector<float> x) { return vsqrtq_f32(x); }
BATCHGEMM_INLINE Vector<double> root(Vector<double> x) { return vsqrtq_f64(x); }
#else
template <class V>
BATCHGEMM_INLINE V root(V x) {
  for (unsigned i = 0; i < sizeof x / sizeof x[0]; i++) x[i] = __builtin_sqrt(x[i]);
  return x;
}
#endif

// Whether a masked store is as fast as a plain one.
constexpr bool kHasCheapMasks = false;

// Whether the lane kernel can run. It needs mask_of(), with a bit per lane, and permutation(lanes)
// for permute(x, permutation) and permute(x, y, permutation).
constexpr bool kHasPermute = false;

template <class R>
Mask<R> mask_of(std::uint32_t lanes) = delete;

// Whether stream(), an aligned store, goes past the caches. Other threads see what it wrote after
// finish_streams().
constexpr bool kHasStreams = false;

BATCHGEMM_INLINE void stream(char* p, Vector<char> x) { store(p, x); }
BATCHGEMM_INLINE void finish_streams() {}

// x * y + z, rounded once or twice, but the same way in every call.
#ifdef __aarch64__
BATCHGEMM_INLINE Vector<float> fma(Vector<float> x, Vector<float> y, Vector<float> z) {
  return vfmaq_f32(z, x, y);
}
BATCHGEMM_INLINE Vector<double> fma(Vector<double> x, Vector<double> y, Vector<double> z) {
  return vfmaq_f64(z, x, y);
}
#else
template <class V>
BATCHGEMM_INLINE V fma(V x, V y, V z) {
  return x * y + z;
}
#endif

// 16-bit values, each in the upper half of a 32-bit lane. A load clears the lower half.
BATCHGEMM_INLINE Words load_upper(const std::uint16_t* p, Index count) {
  return __builtin_convertvector(load_first<Shorts>(p, count), Words) << 16;
}
BATCHGEMM_INLINE void store_upper(std::uint16_t* p, Words x, Index count) {
  store_first(p, __builtin_convertvector(x >> 16, Shorts), count);
}

// IEEE halves as floats. The exponent's bias is 112 less, and the fraction 13 bits shorter.
BATCHGEMM_INLINE Vector<float> load_half(const std::uint16_t* p, Index count) {
  const Words half = load_upper(p, count) >> 16, magnitude = half & 0x7fff;
  const Words normal = (magnitude << 13) + (112 << 23);
  // The last place of 0.5f is the unit of a subnormal half.
  const auto subnormal = (Words)((Vector<float>)(magnitude | 0x3f000000) - 0.5f);
  const Words finite = magnitude < 0x400 ? subnormal : normal;
  return (Vector<float>)((magnitude >= 0x7c00 ? normal | 0x7f800000 : finite) | half >> 15 << 31);
}
BATCHGEMM_INLINE void store_half(std::uint16_t* p, Vector<float> x, Index count) {
  const Words magnitude = (Words)x & 0x7fffffff;
  const Words normal = (magnitude - (112 << 23) + 0xfff + (magnitude >> 13 & 1)) >> 13;
  const Words subnormal = (Words)((Vector<float>)magnitude + 0.5f) - 0x3f000000;
  const Words finite = magnitude < 113 << 23 ? subnormal : normal;
  const Words special = magnitude > 0x7f800000 ? splat(0x7e00u) : splat(0x7c00u);
  store_upper(p, (magnitude >= 143 << 23 ? special : finite) << 16 | (Words)x >> 31 << 31, count);
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm

#include "simd/parts.h"
