// The entry types and their arithmetic. Every fused multiply-add is spelled out, and the compiler
// may form no other, so that all methods give the same bits.
#pragma once

#include "kernel.cuh"

namespace batchgemm {

template <class Real>
struct alignas(2 * sizeof(Real)) Complex {
  Real real, imaginary;
};

struct Half {
  unsigned short bits;
};

struct Bfloat16 {
  unsigned short bits;
};

// The type of an entry, by its number in enum Type.
template <int type>
using EntryOf =
    typename Pick<type, float, double, Complex<float>, Complex<double>, Half, Bfloat16>::Result;

// NVRTC comes without the toolkit's headers, so the conversions are written in PTX.
#ifdef __CUDA_ARCH__
BATCHGEMM_INLINE float half_to_float(unsigned short bits) {
  float value;
  asm("cvt.f32.f16 %0, %1;" : "=f"(value) : "h"(bits));
  return value;
}

BATCHGEMM_INLINE unsigned short float_to_half(float value) {
  unsigned short bits;
  asm("cvt.rn.f16.f32 %0, %1;" : "=h"(bits) : "f"(value));
  return bits;
}

// One instruction, where a shift of an entry that was read with its neighbour takes two.
BATCHGEMM_INLINE float bfloat16_to_float(unsigned short bits) {
  float value;
  asm("mov.b32 %0, {%1, %2};" : "=f"(value) : "h"(static_cast<unsigned short>(0)), "h"(bits));
  return value;
}
#else
BATCHGEMM_INLINE float bfloat16_to_float(unsigned short bits) {
  return __uint_as_float(unsigned{bits} << 16);
}
#endif

// Converts between a stored entry and the type in which its products are summed.
template <class T>
struct Number {
  using Sum = T;
  static BATCHGEMM_INLINE Sum widen(T x) { return x; }
  static BATCHGEMM_INLINE T narrow(Sum x) { return x; }
};

template <>
struct Number<Half> {
  using Sum = float;
  static BATCHGEMM_INLINE float widen(Half x) { return half_to_float(x.bits); }
  static BATCHGEMM_INLINE Half narrow(float x) { return {float_to_half(x)}; }
};

template <>
struct Number<Bfloat16> {
  using Sum = float;
  static BATCHGEMM_INLINE float widen(Bfloat16 x) { return bfloat16_to_float(x.bits); }

  // To nearest, ties to even. The instruction for it needs compute capability 8.0.
  static BATCHGEMM_INLINE Bfloat16 narrow(float x) {
    const unsigned bits = __float_as_uint(x);
    const unsigned rounded = (bits + 0x7fffu + (bits >> 16 & 1u)) >> 16;
    return {static_cast<unsigned short>(x != x ? 0x7fffu : rounded)};
  }
};

BATCHGEMM_INLINE float multiply_add(float x, float y, float sum) { return __fmaf_rn(x, y, sum); }

BATCHGEMM_INLINE double multiply_add(double x, double y, double sum) { return __fma_rn(x, y, sum); }

template <class Real>
BATCHGEMM_INLINE Complex<Real> multiply_add(Complex<Real> x, Complex<Real> y, Complex<Real> sum) {
  return {multiply_add(-x.imaginary, y.imaginary, multiply_add(x.real, y.real, sum.real)),
          multiply_add(x.imaginary, y.real, multiply_add(x.real, y.imaginary, sum.imaginary))};
}

template <class Real>
BATCHGEMM_INLINE Complex<Real> operator+(Complex<Real> x, Complex<Real> y) {
  return {x.real + y.real, x.imaginary + y.imaginary};
}

// Returns factor * x + sum, for alpha or beta.
template <class Real>
BATCHGEMM_INLINE Real scale_add(Real factor, Real x, Real sum) {
  return multiply_add(factor, x, sum);
}

// A real factor does not turn one infinite part into two NaNs.
template <class Real>
BATCHGEMM_INLINE Complex<Real> scale_add(Complex<Real> factor, Complex<Real> x, Complex<Real> sum) {
  if (factor.imaginary != 0) return multiply_add(factor, x, sum);
  return {multiply_add(factor.real, x.real, sum.real),
          multiply_add(factor.real, x.imaginary, sum.imaginary)};
}

template <class Real>
BATCHGEMM_INLINE bool is_zero(Real x) {
  return x == 0;
}

template <class Real>
BATCHGEMM_INLINE bool is_zero(Complex<Real> x) {
  return x.real == 0 && x.imaginary == 0;
}

// A complex view of a real array may be aligned to its parts only. `width` is what it is known to
// be aligned to.
template <class T>
BATCHGEMM_INLINE T read(const T* at, int /*width*/) {
  return *at;
}

template <class Real>
BATCHGEMM_INLINE Complex<Real> read(const Complex<Real>* at, int width) {
  if (width > int{sizeof(Real)}) return *at;
  const Real* parts = reinterpret_cast<const Real*>(at);
  return {parts[0], parts[1]};
}

template <class T>
BATCHGEMM_INLINE void write(T* at, int /*width*/, T value) {
  *at = value;
}

template <class Real>
BATCHGEMM_INLINE void write(Complex<Real>* at, int width, Complex<Real> value) {
  if (width > int{sizeof(Real)}) {
    *at = value;
  } else {
    Real* parts = reinterpret_cast<Real*>(at);
    parts[0] = value.real;
    parts[1] = value.imaginary;
  }
}

}  // namespace batchgemm
