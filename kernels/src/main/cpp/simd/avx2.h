// AVX2 with FMA and F16C. portable.h says what each of these must do. Under its generic
// tuning, GCC spills pointers to the vector registers that kernels need.
// BUILD x86_64 -mavx2 -mfma -mf16c -mtune=skylake
#pragma once

#include <immintrin.h>

#define BATCHGEMM_VECTOR_BYTES 32
#include "simd/partial.h"
#include "simd/processor.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {

constexpr int kRegisters = 16;
constexpr int kTileVectors = 3;
constexpr bool kHasPermute = true;
constexpr bool kHasCheapMasks = false;

// Some processors take far longer over a masked access than over several plain ones. So a mask
// also counts its 32-bit words, where it is of the first ones and is to be stored or loaded that
// way.
struct CountedMask {
  __m256i lanes;
  int words, loaded_words;
};

template <class R>
using Mask = CountedMask;

template <class R>
BATCHGEMM_INLINE Mask<R> first(Index count) {
  const int words = static_cast<int>(count * sizeof(R) / 4);
  return {(__m256i)(lane_numbers<Lane<R>>() < static_cast<Lane<R>>(count)),
          count == kLanes<R> || kProcessor.has_slow_masked_stores ? words : 0,
          kProcessor.has_slow_masked_loads ? words : 0};
}

template <class R>
BATCHGEMM_INLINE Mask<R> mask_of(std::uint32_t lanes) {
  if ((lanes & (lanes + 1)) == 0) return first<R>(__builtin_popcount(lanes));
  return {(__m256i)((splat<Lane<R>>(lanes) >> lane_numbers<Lane<R>>() & 1) != 0), 0, 0};
}

template <class R>
BATCHGEMM_INLINE Vector<R> load(const R* p, Mask<R> m) {
  const int words = m.loaded_words;
  if (__builtin_expect(words == 0, true)) {
    if constexpr (sizeof(R) == 4) return _mm256_maskload_ps(p, m.lanes);
    if constexpr (sizeof(R) == 8) return _mm256_maskload_pd(p, m.lanes);
  }
  if (words == 8) return load(p);
  const auto* const from = reinterpret_cast<const float*>(p);
  __m128 rest = sizeof(R) == 4 && words & 1 ? _mm_load_ss(from + words - 1) : __m128{};
  if (words & 2) rest = _mm_movelh_ps((__m128)_mm_loadu_si64(from + (words & 4)), rest);
  return (Vector<R>)(words & 4 ? _mm256_set_m128(rest, _mm_loadu_ps(from))
                               : _mm256_set_m128(__m128{}, rest));
}

template <class R>
BATCHGEMM_INLINE void store(R* p, Vector<R> x, Mask<R> m) {
  if (__builtin_expect(m.words == 8, true)) return store(p, x);
  if (m.words == 0) {
    if constexpr (sizeof(R) == 4) return _mm256_maskstore_ps(p, m.lanes, x);
    if constexpr (sizeof(R) == 8) return _mm256_maskstore_pd(p, m.lanes, x);
  }
  char* to = reinterpret_cast<char*>(p);
  __m128 rest = _mm256_castps256_ps128((__m256)x);
  if (m.words & 4) std::memcpy(to, &rest, 16), to += 16, rest = _mm256_extractf128_ps((__m256)x, 1);
  if (m.words & 2) std::memcpy(to, &rest, 8), to += 8, rest = _mm_movehl_ps(rest, rest);
  if (sizeof(R) == 4 && m.words & 1) std::memcpy(to, &rest, 4);
}

template <class R, class Get>
BATCHGEMM_INLINE Vector<R> join_parts(Get part) {
  const __m256 low = _mm256_castps128_ps256((__m128)part(0));
  return (Vector<R>)_mm256_insertf128_ps(low, (__m128)part(1), 1);
}

template <class R>
BATCHGEMM_INLINE Part<R> part_of(Vector<R> x, int part) {
  const auto all = (__m256)x;
  return (Part<R>)(part == 0 ? _mm256_castps256_ps128(all) : _mm256_extractf128_ps(all, 1));
}

template <class Comparison>
BATCHGEMM_INLINE bool any(Comparison holds) {
  return _mm256_movemask_ps((__m256)holds) != 0;
}

BATCHGEMM_INLINE __m256 root(__m256 x) { return _mm256_sqrt_ps(x); }
BATCHGEMM_INLINE __m256d root(__m256d x) { return _mm256_sqrt_pd(x); }

constexpr bool kHasStreams = true;

BATCHGEMM_INLINE void stream(char* p, Vector<char> x) {
  _mm256_stream_si256(reinterpret_cast<__m256i*>(p), (__m256i)x);
}
BATCHGEMM_INLINE void finish_streams() { _mm_sfence(); }

BATCHGEMM_INLINE __m256 fma(__m256 x, __m256 y, __m256 z) { return _mm256_fmadd_ps(x, y, z); }
BATCHGEMM_INLINE __m256d fma(__m256d x, __m256d y, __m256d z) { return _mm256_fmadd_pd(x, y, z); }

// The square kernel also multiplies single parts.
BATCHGEMM_INLINE __m128 fma(__m128 x, __m128 y, __m128 z) { return _mm_fmadd_ps(x, y, z); }
BATCHGEMM_INLINE __m128d fma(__m128d x, __m128d y, __m128d z) { return _mm_fmadd_pd(x, y, z); }

// Only 32-bit lanes cross the halves of a register, so a double moves as two of them. The sign bit,
// which the permute ignores, picks the second vector.
BATCHGEMM_INLINE Vector<std::int32_t> permutation(Vector<std::int32_t> lanes) {
  return lanes | (lanes > 7) * 8 * (1 << 28);
}
BATCHGEMM_INLINE Vector<std::int64_t> permutation(Vector<std::int64_t> lanes) {
  const auto halves = (Vector<std::int32_t>)(2 * lanes + ((2 * lanes + 1) << 32));
  return (Vector<std::int64_t>)permutation(halves);
}
template <class V, class Lanes>
BATCHGEMM_INLINE V permute(V x, Lanes lanes) {
  return (V)_mm256_permutevar8x32_ps((__m256)x, (__m256i)lanes);
}
template <class V, class Lanes>
BATCHGEMM_INLINE V permute(V x, V y, Lanes lanes) {
  return (V)_mm256_blendv_ps((__m256)permute(x, lanes), (__m256)permute(y, lanes), (__m256)lanes);
}

BATCHGEMM_INLINE Words load_upper(const std::uint16_t* p, Index count) {
  return (Words)_mm256_cvtepu16_epi32((__m128i)load_first<Shorts>(p, count)) << 16;
}
BATCHGEMM_INLINE void store_upper(std::uint16_t* p, Words x, Index count) {
  x >>= 16;
  const __m128i low = _mm256_castsi256_si128((__m256i)x);
  store_first(p, (Shorts)_mm_packus_epi32(low, _mm256_extracti128_si256((__m256i)x, 1)), count);
}
BATCHGEMM_INLINE __m256 load_half(const std::uint16_t* p, Index count) {
  return _mm256_cvtph_ps((__m128i)load_first<Shorts>(p, count));
}
BATCHGEMM_INLINE void store_half(std::uint16_t* p, __m256 x, Index count) {
  store_first(p, (Shorts)_mm256_cvtps_ph(x, _MM_FROUND_TO_NEAREST_INT), count);
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm

#include "simd/parts.h"
