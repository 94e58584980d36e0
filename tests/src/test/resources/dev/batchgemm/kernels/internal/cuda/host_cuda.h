// What a kernel finds built in on a GPU, for a kernel that is compiled for the emulator.
#pragma once

#define __host__
#define __device__
#define __global__
#define __shared__ __attribute__((weak))  // Refuses an array that is local to a function.
#ifdef __OPTIMIZE__
#define __forceinline__ inline __attribute__((always_inline))
#else
#define __forceinline__ inline
#endif
#define __launch_bounds__(threads, blocks)
#define __syncthreads() emulator_barrier(__LINE__)

struct Coordinate {
  unsigned x;
};

extern "C" {
extern Coordinate threadIdx, blockIdx, blockDim, gridDim;

// As <math.h> has them, which would take longer to read than most kernels.
float expf(float) noexcept, fabsf(float) noexcept, sqrtf(float) noexcept;
double exp(double) noexcept, fabs(double) noexcept, sqrt(double) noexcept;

void emulator_barrier(int line);
unsigned long long atomicMin(unsigned long long* at, unsigned long long value);
float half_to_float(unsigned short bits) __attribute__((const));
unsigned short float_to_half(float value) __attribute__((const));

// A library of kernels offers this: it runs one thread.
void emulated_kernel(const void* args);

// It may offer this too, which is called before each launch. By the two functions below it names
// all global memory that the launch has a use for; without it, any may be touched.
void emulated_footprint(const char* name, const void* args);
void emulator_may_read(const void* at, long long bytes);
void emulator_may_write(const void* at, long long bytes);

// It may also set `emulator_constants`. A library that declares those const reads them unwatched.
void emulator_set_constants(const void* from, unsigned long bytes);
}

inline float __fmaf_rn(float x, float y, float z) { return __builtin_fmaf(x, y, z); }
inline double __fma_rn(double x, double y, double z) { return __builtin_fma(x, y, z); }
inline float __uint_as_float(unsigned x) { return __builtin_bit_cast(float, x); }
inline unsigned __float_as_uint(float x) { return __builtin_bit_cast(unsigned, x); }
inline float __int_as_float(int x) { return __builtin_bit_cast(float, x); }
inline int __float_as_int(float x) { return __builtin_bit_cast(int, x); }
inline double __longlong_as_double(long long x) { return __builtin_bit_cast(double, x); }
inline long long __double_as_longlong(double x) { return __builtin_bit_cast(long long, x); }
inline float __fsqrt_rn(float x) { return sqrtf(x); }
inline double __dsqrt_rn(double x) { return sqrt(x); }
inline float __fdiv_rn(float x, float y) { return x / y; }
inline double __ddiv_rn(double x, double y) { return x / y; }
