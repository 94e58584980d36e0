// What all instruction sets share. The build includes one set's header, and with it this one, ahead
// of each .simd.cpp file. All code that uses vectors sits in that set's namespace, so that the
// linker cannot hand one instruction set's code to another.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "simd/sets.h"

// The sanitizers judge the source, and would take minutes to instrument every unrolled copy of it.
// Nor does a build without optimisation have any use for those.
#if defined(__SANITIZE_ADDRESS__) || !defined(__OPTIMIZE__)
#define BATCHGEMM_LAMBDA
#define BATCHGEMM_FLAT
#define BATCHGEMM_UNROLL
#else
#define BATCHGEMM_LAMBDA __attribute__((always_inline))
#define BATCHGEMM_FLAT __attribute__((flatten))
#define BATCHGEMM_UNROLL _Pragma("GCC unroll 32")
#endif
#define BATCHGEMM_INLINE inline BATCHGEMM_LAMBDA
#define BATCHGEMM_APART __attribute__((noinline))

namespace batchgemm {
inline namespace BATCHGEMM_SET {

constexpr InstructionSet kSet = InstructionSet::BATCHGEMM_SET;
constexpr int kVectorBytes = BATCHGEMM_VECTOR_BYTES;

template <class T>
struct VectorOf {
  typedef T Aligned __attribute__((vector_size(kVectorBytes)));
  typedef T Unaligned __attribute__((vector_size(kVectorBytes), aligned(1), may_alias));
};

template <class T>
using Vector = typename VectorOf<T>::Aligned;

template <class T>
constexpr int kLanes = kVectorBytes / sizeof(T);

// 16 bytes of a vector. Shuffles that stay within such a part, or move whole ones, are cheapest.
template <class T>
struct PartOf {
  typedef T Aligned __attribute__((vector_size(16)));
};

template <class T>
using Part = typename PartOf<T>::Aligned;

template <class T>
constexpr int kPartLanes = 16 / sizeof(T);

// An integer as wide as a lane.
template <class R>
using Lane = std::conditional_t<sizeof(R) == 4, std::int32_t, std::int64_t>;

template <class T>
BATCHGEMM_INLINE Vector<T> load(const T* from) {
  return *reinterpret_cast<const typename VectorOf<T>::Unaligned*>(from);
}

template <class T>
BATCHGEMM_INLINE void store(T* to, Vector<T> value) {
  *reinterpret_cast<typename VectorOf<T>::Unaligned*>(to) = value;
}

template <class T>
BATCHGEMM_INLINE Vector<T> splat(T value) {
  return value - Vector<T>{};  // Unlike adding 0, this keeps -0 and so costs nothing.
}

template <class Pattern, class V, int... kLane>
BATCHGEMM_INLINE V shuffle(V x, V y, std::integer_sequence<int, kLane...>) {
#ifdef __clang__
  return __builtin_shufflevector(x, y, Pattern::source(kLane)...);
#else
  return __builtin_shuffle(x, y, decltype(x < y){Pattern::source(kLane)...});
#endif
}

// Lane i of the result is lane Pattern::source(i) of x followed by y.
template <class Pattern, class V>
BATCHGEMM_INLINE V shuffle(V x, V y) {
  return shuffle<Pattern>(x, y, std::make_integer_sequence<int, sizeof(V) / sizeof(x[0])>{});
}

// Exchanges lanes that are kDistance apart; 1 swaps real and imaginary parts.
template <int kDistance>
struct Swap {
  static constexpr int source(int lane) { return lane ^ kDistance; }
};

// Copies the real (0) or imaginary (1) part of each complex number to both of its lanes.
template <int kPart>
struct Repeat {
  static constexpr int source(int lane) { return (lane & ~1) + kPart; }
};

// Takes the even (0) or the odd (1) runs of kRun lanes from two vectors.
template <int kRun, int kOdd>
struct EveryOther {
  static constexpr int source(int lane) { return (lane / kRun * 2 + kOdd) * kRun + lane % kRun; }
};

template <class R>
struct Alternate {
  static constexpr int source(int lane) { return lane + lane % 2 * kLanes<R>; }
};

// Returns the complex number (real, imaginary) in every pair of lanes.
template <class R>
BATCHGEMM_INLINE Vector<R> splat(R real, R imaginary) {
  return shuffle<Alternate<R>>(splat(real), splat(imaginary));
}

template <class T, int... kLane>
constexpr Vector<T> lane_numbers(std::integer_sequence<int, kLane...>) {
  return Vector<T>{kLane...};
}

// Returns 0, 1, 2 and so on.
template <class T>
constexpr Vector<T> lane_numbers() {
  return lane_numbers<T>(std::make_integer_sequence<int, kLanes<T>>{});
}

using Words = Vector<std::uint32_t>;

// Hides the new value from the compiler, which would else keep, and spill, a pointer per column.
template <class T>
BATCHGEMM_INLINE void move_on(T& position, Index stride) {
  T moved = position + stride;
  asm("" : "+r"(moved));
  position = moved;
}

// Calls `use` with a value from 1 to kMost as a compile-time constant.
template <int kMost, class Use>
BATCHGEMM_INLINE auto with_constant(Index value, Use use) {
  if constexpr (kMost > 1) {
    if (value < kMost) return with_constant<kMost - 1>(value, use);
  }
  return use(std::integral_constant<int, kMost>{});
}

}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
