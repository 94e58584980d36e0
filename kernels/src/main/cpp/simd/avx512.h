// AVX-512 F, BW, DQ and VL. portable.h says what each of these must do.
// BUILD x86_64 -mavx2 -mfma -mf16c -mavx512f -mavx512bw -mavx512dq -mavx512vl -mtune=skylake
#pragma once

// GCC 12 warns of the deliberately undefined vectors in its own header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop

#define BATCHGEMM_VECTOR_BYTES 64
#include "simd/vector.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

constexpr int kRegisters = 32;
constexpr int kTileVectors = 4;
constexpr bool kHasPermute = true;
constexpr bool kHasCheapMasks = true;

template <class R>
using Mask = std::conditional_t<sizeof(R) == 4, __mmask16, __mmask8>;

template <class R>
BATCHGEMM_INLINE Mask<R> mask_of(std::uint32_t lanes) {
  return static_cast<Mask<R>>(lanes);
}

template <class R>
BATCHGEMM_INLINE Mask<R> first(Index count) {
  return mask_of<R>((1u << count) - 1);
}

BATCHGEMM_INLINE __m512 load(const float* p, __mmask16 m) { return _mm512_maskz_loadu_ps(m, p); }
BATCHGEMM_INLINE __m512d load(const double* p, __mmask8 m) { return _mm512_maskz_loadu_pd(m, p); }
BATCHGEMM_INLINE void store(float* p, __m512 x, __mmask16 m) { _mm512_mask_storeu_ps(p, m, x); }
BATCHGEMM_INLINE void store(double* p, __m512d x, __mmask8 m) { _mm512_mask_storeu_pd(p, m, x); }

template <class R, class Get>
BATCHGEMM_INLINE Vector<R> join_parts(Get part) {
  __m512 x = _mm512_maskz_broadcast_f32x4(0x000f, (__m128)part(0));
  x = _mm512_mask_broadcast_f32x4(x, 0x00f0, (__m128)part(1));
  x = _mm512_mask_broadcast_f32x4(x, 0x0f00, (__m128)part(2));
  return (Vector<R>)_mm512_mask_broadcast_f32x4(x, 0xf000, (__m128)part(3));
}

template <class R>
BATCHGEMM_INLINE Part<R> part_of(Vector<R> x, int part) {
  const auto all = (__m512)x;
  return (Part<R>)(part == 0   ? _mm512_maskz_extractf32x4_ps(0xf, all, 0)
                   : part == 1 ? _mm512_maskz_extractf32x4_ps(0xf, all, 1)
                   : part == 2 ? _mm512_maskz_extractf32x4_ps(0xf, all, 2)
                               : _mm512_maskz_extractf32x4_ps(0xf, all, 3));
}

template <class Comparison>
BATCHGEMM_INLINE bool any(Comparison holds) {
  return _mm512_test_epi32_mask((__m512i)holds, (__m512i)holds) != 0;
}

BATCHGEMM_INLINE __m512 root(__m512 x) { return _mm512_maskz_sqrt_ps(0xffff, x); }
BATCHGEMM_INLINE __m512d root(__m512d x) { return _mm512_maskz_sqrt_pd(0xff, x); }

constexpr bool kHasStreams = true;

BATCHGEMM_INLINE void stream(char* p, Vector<char> x) {
  _mm512_stream_si512(reinterpret_cast<__m512i*>(p), (__m512i)x);
}
BATCHGEMM_INLINE void finish_streams() { _mm_sfence(); }

BATCHGEMM_INLINE __m512 fma(__m512 x, __m512 y, __m512 z) { return _mm512_fmadd_ps(x, y, z); }
BATCHGEMM_INLINE __m512d fma(__m512d x, __m512d y, __m512d z) { return _mm512_fmadd_pd(x, y, z); }

BATCHGEMM_INLINE __m512 permute(__m512 x, Vector<std::int32_t> lanes) {
  return _mm512_permutexvar_ps((__m512i)lanes, x);
}
BATCHGEMM_INLINE __m512d permute(__m512d x, Vector<std::int64_t> lanes) {
  return _mm512_permutexvar_pd((__m512i)lanes, x);
}
BATCHGEMM_INLINE __m512 permute(__m512 x, __m512 y, Vector<std::int32_t> lanes) {
  return _mm512_permutex2var_ps(x, (__m512i)lanes, y);
}
BATCHGEMM_INLINE __m512d permute(__m512d x, __m512d y, Vector<std::int64_t> lanes) {
  return _mm512_permutex2var_pd(x, (__m512i)lanes, y);
}
BATCHGEMM_INLINE Vector<std::int32_t> permutation(Vector<std::int32_t> lanes) { return lanes; }
BATCHGEMM_INLINE Vector<std::int64_t> permutation(Vector<std::int64_t> lanes) { return lanes; }

constexpr bool kHasNarrowMasks = true;

BATCHGEMM_INLINE __mmask16 first_narrow(Index count) { return first<float>(count); }

BATCHGEMM_INLINE Words load_upper(const std::uint16_t* p, __mmask16 m) {
  const __m512i words = _mm512_castsi256_si512(_mm256_maskz_loadu_epi16(m, p));
  const Words spread = lane_numbers<std::uint32_t>() << 16;
  return (Words)_mm512_maskz_permutexvar_epi16(0xaaaaaaaa, (__m512i)spread, words);
}
BATCHGEMM_INLINE void store_upper(std::uint16_t* p, Words x, __mmask16 m) {
  const Vector<std::uint16_t> odd = 2 * lane_numbers<std::uint16_t>() + 1;
  _mm256_mask_storeu_epi16(
      p, m, _mm512_castsi512_si256(_mm512_permutexvar_epi16((__m512i)odd, (__m512i)x)));
}
BATCHGEMM_INLINE __m512 load_half(const std::uint16_t* p, __mmask16 m) {
  return _mm512_cvtph_ps(_mm256_maskz_loadu_epi16(m, p));
}
BATCHGEMM_INLINE void store_half(std::uint16_t* p, __m512 x, __mmask16 m) {
  _mm256_mask_storeu_epi16(p, m, _mm512_cvtps_ph(x, _MM_FROUND_TO_NEAREST_INT));
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm

#include "simd/parts.h"
