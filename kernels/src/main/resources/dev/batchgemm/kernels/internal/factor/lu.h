// The routines that rest on Gaussian elimination.
#pragma once

#include "cofactors.h"
#include "elimination.h"
#include "triangular.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

template <class V, class Size>
struct Solve {
  Size size;
  Elimination<V, Size> lu;
  Matrix<V> b;

  constexpr BATCHGEMM_BODY Solve(Size s, Room<V>& kept, Room<V>& sides)
      : size(s), lu(s, kept), b(sides.take(s.n(), s.r())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? lu.a : b; }

  BATCHGEMM_BODY V factor() const {
    lu.run();
    return diagonal_status(size, lu.a);
  }

  BATCHGEMM_BODY void apply() const {
    size.sides([&](auto columns, int j) {
      lu.repeat(columns, b.from_column(j));
      substitute<true>(size, lu.a, OverDiagonal<V>{lu.a}, columns, b.from_column(j));
    });
  }
};

template <class V, class Size>
struct Inverse {
  Size size;
  Elimination<V, Size> lu;
  Matrix<V> order, x;

  constexpr BATCHGEMM_BODY Inverse(Size s, Room<V>& kept, Room<V>&)
      : size(s), lu(s, kept), order(kept.take(s.n())), x(kept.take(s.n(), s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? lu.a : x; }

  BATCHGEMM_BODY V factor() const {
    if constexpr (Size::kMost > kMostCofactorSize) {
      return by_pivots();
    } else {
      const auto c = Cofactors<V>::of(size, lu.a);
      const V reciprocal = constant<V>(1) / c.determinant;
      const auto set_each = [&](auto choose) {
        Strip<kMostCofactorSize * kMostCofactorSize>{}.each([&](int i) {
          // Adding 0 takes the sign from a 0.
          if (i < size.n() * size.n())
            x[i] = choose(multiply_add(c.adjugate[i], reciprocal, V{}), i);
        });
      };
      if (__builtin_expect(!any(!c.is_sound), true)) {
        set_each([](V entry, int) { return entry; });
        return V{};
      }
      const V status = by_pivots();
      if (any(c.is_sound)) set_each([&](V entry, int i) { return c.is_sound ? entry : x[i]; });
      return c.is_sound ? V{} : status;
    }
  }

 private:
  BATCHGEMM_BODY V by_pivots() const {
    const int n = size.n();
    const Matrix<V> a = lu.a;
    lu.run();
    lu.settle(order);
    const V status = diagonal_status(size, a), scale = lu.scale[0];
    // Where a pivot's reciprocal overflows, so does the inverse.
    size.each(0, n, [&](int i) { a(i, i) = constant<V>(1) / a(i, i); });
    const auto finish = [&](int i, V sum) { return sum * a(i, i); };
    size.strips(0, n, [&](auto columns, int first) {
      const Matrix<V> strip = x.from_column(first);
      size.each(0, n, [&](int i) {
        const V row = order[i];
        columns.each(
            [&](int j) { strip(i, j) = row == counting_number<V>(first + j) ? scale : V{}; });
      });
      substitute<false>(size, a, UnitDiagonal<V>{}, columns, strip);
      substitute<true>(size, a, finish, columns, strip);
    });
    return status;
  }
};

template <class V, class Size>
struct Determinant {
  Elimination<V, Size> lu;
  Matrix<V> value;

  constexpr BATCHGEMM_BODY Determinant(Size s, Room<V>& kept, Room<V>&)
      : lu(s, kept), value(kept.take(1)) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? lu.a : value; }

  BATCHGEMM_BODY V factor() const {
    const auto c = Cofactors<V>::of(lu.size, lu.a);
    value[0] = c.determinant;
    if (__builtin_expect(any(!c.is_sound), false)) {
      lu.run();
      const V by_pivots = lu.determinant().rounded();
      value[0] = c.is_sound ? c.determinant : by_pivots;
    }
    return V{};
  }
};

template <class V, class Size>
struct LogDeterminant {
  Elimination<V, Size> lu;
  Matrix<V> sign, logarithm;

  constexpr BATCHGEMM_BODY LogDeterminant(Size s, Room<V>& kept, Room<V>&)
      : lu(s, kept), sign(kept.take(1)), logarithm(kept.take(1)) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const {
    return i == 0 ? lu.a : i == 1 ? sign : logarithm;
  }

  BATCHGEMM_BODY V factor() const {
    lu.run();
    const Unbounded<V> value = lu.determinant();
    const V unless_positive = value.fraction < V{} ? constant<V>(-1) : value.fraction;
    sign[0] = value.fraction > V{} ? constant<V>(1) : unless_positive;
    logarithm[0] = value.logarithm();
    return V{};
  }
};

template <class V, class Size>
struct Lu {
  Size size;
  Elimination<V, Size> lu;
  Matrix<V> order;

  constexpr BATCHGEMM_BODY Lu(Size s, Room<V>& kept, Room<V>&)
      : size(s), lu(s, kept), order(kept.take(s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 2 ? order : lu.a; }

  BATCHGEMM_BODY V factor() const {
    lu.run();
    lu.settle(order);
    if (changes_any(lu.scale[0])) {
      const V back = constant<V>(1) / lu.scale[0];
      size.each(0, size.n(), [&](int i) {  //
        size.each(i, size.n(), [&](int j) { lu.a(i, j) *= back; });
      });
    }
    return V{};
  }
};

template <class V, class Size>
struct LuSolve {
  Size size;
  Matrix<V> lu, order, b, x;

  constexpr BATCHGEMM_BODY LuSolve(Size s, Room<V>& kept, Room<V>& sides)
      : size(s),
        lu(kept.take(s.n(), s.n())),
        order(kept.take(s.n())),
        b(sides.take(s.n(), s.r())),
        x(sides.take(s.n(), s.r())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const {
    return i == 0 ? lu : i == 1 ? order : i == 2 ? b : x;
  }

  BATCHGEMM_BODY V factor() const { return diagonal_status(size, lu); }

  BATCHGEMM_BODY void apply() const {
    size.sides([&](auto columns, int first) {
      const Matrix<V> strip = x.from_column(first);
      size.each(0, size.n(), [&](int i) {
        V row[decltype(columns)::kWidth];
        columns.each([&](int j) { row[j] = not_a_number<V>(); });
        size.each(0, size.n(), [&](int k) {
          const auto is_source = order[i] == counting_number<V>(k);
          columns.each([&](int j) { row[j] = is_source ? b(k, first + j) : row[j]; });
        });
        columns.each([&](int j) { strip(i, j) = row[j]; });
      });
      substitute<false>(size, lu, UnitDiagonal<V>{}, columns, strip);
      substitute<true>(size, lu, OverDiagonal<V>{lu}, columns, strip);
    });
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
