// Substitution, and the triangular solve.
#pragma once

#include "body.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// The flags of FactorRoutine.java.
enum Flag { kUpper = 1, kUnitDiagonal = 2, kZeroDiagonal = 4, kHalfDiagonal = 8, kLenient = 16 };

// Solves T x = b in place, for a strip of columns and a lower or upper triangular T with the
// entries t(i, k). finish(i, sum) divides by T's diagonal. Each sum takes the newest unknown last,
// so that the next rows need not wait for it.
template <bool kIsUpper, class V, class Size, class Columns, class Entry, class Finish>
BATCHGEMM_BODY void substitute(Size size, Entry t, Finish finish, Columns columns, Matrix<V> x) {
  const auto in_order = [&](int from, int to, auto visit) {
    if constexpr (kIsUpper) {
      size.each_down(from, to, visit);
    } else {
      size.each(from, to, visit);
    }
  };
  in_order(0, size.n(), [&](int i) {
    V sum[Columns::kWidth];
    columns.each([&](int j) { sum[j] = x(i, j); });
    in_order(kIsUpper ? i + 1 : 0, kIsUpper ? size.n() : i, [&](int k) {
      const V factor = t(i, k);
      columns.each([&](int j) { sum[j] = minus_product(sum[j], factor, x(k, j)); });
    });
    columns.each([&](int j) { x(i, j) = finish(i, sum[j]); });
  });
}

// Ways for substitute() to finish. A reciprocal would overflow where the diagonal is subnormal.
template <class V>
struct OverDiagonal {
  Matrix<V> t;

  BATCHGEMM_BODY V operator()(int i, V sum) const { return sum / t(i, i); }
};

template <class V>
struct UnitDiagonal {
  BATCHGEMM_BODY V operator()(int, V sum) const { return sum; }
};

// Returns kSingular where the diagonal has a 0 and no NaN, which makes a NaN of the result instead.
template <class V, class Size>
BATCHGEMM_BODY V diagonal_status(Size size, Matrix<V> t) {
  const V last = t(size.n() - 1, size.n() - 1);
  auto has_zero = last == (size.shape.flags & kLenient ? not_a_number<V>() : V{});
  auto has_no_nan = last == last;
  size.each(0, size.n() - 1, [&](int i) {
    has_zero |= t(i, i) == V{};
    has_no_nan &= t(i, i) == t(i, i);
  });
  return (has_zero & has_no_nan) ? constant<V>(kSingular) : V{};
}

template <class V, class Size>
struct Triangle {
  Size size;
  Matrix<V> a;

  constexpr BATCHGEMM_BODY Triangle(Size s, Room<V>& kept, Room<V>&)
      : size(s), a(kept.take(s.n(), s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int) const { return a; }

  BATCHGEMM_BODY V factor() const {
    const int flags = size.shape.flags;
    size.each(0, size.n(), [&](int i) {
      size.each(0, i, [&](int j) { (flags & kUpper ? a(i, j) : a(j, i)) = V{}; });
      if (flags & kHalfDiagonal) a(i, i) *= constant<V>(0.5);
      if (flags & kZeroDiagonal) a(i, i) = V{};
      if (flags & kUnitDiagonal) a(i, i) = constant<V>(1);
    });
    return V{};
  }
};

template <class V, class Size>
struct TriangularSolve {
  Size size;
  Matrix<V> t, b;

  constexpr BATCHGEMM_BODY TriangularSolve(Size s, Room<V>& kept, Room<V>& sides)
      : size(s), t(kept.take(s.n(), s.n())), b(sides.take(s.n(), s.r())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? t : b; }

  BATCHGEMM_BODY V factor() const {
    if (size.shape.flags & kUnitDiagonal) {
      size.each(0, size.n(), [&](int i) { t(i, i) = constant<V>(1); });
    }
    return size.shape.flags & kLenient ? V{} : diagonal_status(size, t);
  }

  BATCHGEMM_BODY void apply() const {
    size.sides([&](auto columns, int j) {
      if (size.shape.flags & kUpper) {
        substitute<true>(size, t, OverDiagonal<V>{t}, columns, b.from_column(j));
      } else {
        substitute<false>(size, t, OverDiagonal<V>{t}, columns, b.from_column(j));
      }
    });
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
