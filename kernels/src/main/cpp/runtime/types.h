// The numbers that Java and every family of operations share.
#pragma once

#include <cstdint>

namespace batchgemm {

using Index = std::int64_t;

// The type of an entry. Java finds each by its name in ElementType.
enum class Type : Index { kFloat, kDouble, kComplexFloat, kComplexDouble, kHalf, kBfloat16 };

struct Scalar {
  double real, imaginary;

  bool is(double value) const { return real == value && imaginary == 0; }
};

constexpr Index kCacheLine = 64;
constexpr Index kPage = 4 << 10;

constexpr Index min(Index x, Index y) { return x < y ? x : y; }
constexpr Index max(Index x, Index y) { return x > y ? x : y; }
constexpr Index divide_up(Index x, Index y) { return (x + y - 1) / y; }

}  // namespace batchgemm
