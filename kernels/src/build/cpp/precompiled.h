// The system headers that would else take most of a small unit's time.
#ifdef __AVX2__
#include <immintrin.h>
#endif

#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <string>
#include <utility>
