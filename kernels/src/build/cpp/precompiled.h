// The system headers that would else take most of a small unit's time.
#ifdef __AVX2__
// As in simd/avx512.h.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <string>
#include <utility>
