// What the decompositions are made of: scaling, reflections, rotations and sorting.
//
// A lane that has converged is rotated by the angle 0 while its neighbours go on, which may turn -0
// into 0. So nothing here reads the sign of a zero, and a taint is added to every result.
#pragma once

#include "range.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// A matrix or its transpose.
template <class V>
struct View {
  V* first;
  int row_step, column_step;

  BATCHGEMM_BODY V& operator()(int i, int j) const { return first[i * row_step + j * column_step]; }
};

template <class V>
constexpr BATCHGEMM_BODY View<V> view_of(Matrix<V> a, bool transposed = false) {
  return {a.first, transposed ? 1 : a.columns, transposed ? a.columns : 1};
}

template <class Size>
constexpr BATCHGEMM_BODY int shorter_side(Size size) {
  return size.m() < size.n() ? size.m() : size.n();
}

// FactorRoutine.ONE_STEP.
constexpr int kOneStep = 1024;

// Returns the bound of an iteration.
template <class Size>
BATCHGEMM_BODY int most_steps(Size size, int usual) {
  return (size.shape.flags & kOneStep) != 0 ? 1 : usual;
}

// Looks at entries, to find the powers of two that take the largest to between 1 and 4, and back.
// Subnormal entries stay below 1.
template <class V>
struct Survey {
  V largest{};
  V taint{};  // NaN if an entry is not finite, and else 0.

  BATCHGEMM_BODY void add(V x) {
    largest = larger(magnitude(x), largest);
    taint = multiply_add(x, V{}, taint);
  }

  BATCHGEMM_BODY V up() const {
    constexpr int kBits = Format<V>::kFractionBits;
    return from_bits<V>(to_bits(invertible(largest)) >> kBits << kBits);
  }

  BATCHGEMM_BODY V down() const {
    const auto one = to_bits(constant<V>(1));
    return from_bits<V>(one + one - to_bits(up())) + taint;
  }

  // Returns the nearest number that is normal, and whose reciprocal is.
  static BATCHGEMM_BODY V invertible(V x) {
    const V most = constant<V>(1 / Format<V>::kLeastNormal);
    return larger(x < most ? x : most, constant<V>(Format<V>::kLeastNormal));
  }
};

template <class V, class Size>
BATCHGEMM_BODY void set_identity(Size size, View<V> a, int rows, int columns) {
  size.entries(rows, columns, [&](int i, int j) { a(i, j) = V{}; });
  size.each(0, columns, [&](int j) { a(j, j) = constant<V>(1); });
}

template <class V, class Size>
BATCHGEMM_BODY void add_taint(Size size, View<V> a, int rows, int columns, V taint) {
  size.entries(rows, columns, [&](int i, int j) { a(i, j) += taint; });
}

// Returns the sum of squares of column j, from a row on.
template <class V, class Size>
BATCHGEMM_BODY V column_square(Size size, View<V> a, int from, int rows, int j) {
  V sum{};
  size.each(from, rows, [&](int i) { sum = multiply_add(a(i, j), a(i, j), sum); });
  return sum;
}

// Householder's I - tau v v'. v is 1 in row `top`, and below it is column j of a scaled matrix.
template <class V, class Size>
struct Reflection {
  Size size;
  View<V> a;
  int top, rows, j;

  // Becomes the one that clears the column below `top`, and returns tau. What is left at `top` has
  // LAPACK's sign, or with `is_chosen` is positive just where `choice` is.
  BATCHGEMM_BODY V make(bool is_chosen = false, V choice = V{}) const {
    const V negligible = constant<V>(Format<V>::kLeastNormal / Format<V>::kEpsilon);
    const V head = a(top, j), tail = column_square(size, a, top + 1, rows, j);
    const V norm = root(multiply_add(head, head, tail));
    const V beta = (is_chosen ? choice : -head) > V{} ? norm : -norm;
    V pivot = head - beta, change = tail;
    if (is_chosen) {
      pivot = head * beta > V{} ? -tail / (head + beta) : pivot;  // The same, without cancelling.
      change = larger(-head * beta, tail);
    }
    const auto acts = change > negligible;
    const V reciprocal = acts ? constant<V>(1) / pivot : V{};
    size.each(top + 1, rows, [&](int i) { a(i, j) *= reciprocal; });
    a(top, j) = acts ? beta : head;
    return acts ? -pivot / beta : V{};
  }

  // Reflects a range of columns.
  BATCHGEMM_BODY void apply(V tau, View<V> x, int from, int to) const {
    size.strips(from, to, [&](auto columns, int first) {
      V dot[decltype(columns)::kWidth];
      columns.each([&](int c) { dot[c] = x(top, first + c); });
      size.each(top + 1, rows, [&](int i) {
        const V v = a(i, j);
        columns.each([&](int c) { dot[c] = multiply_add(v, x(i, first + c), dot[c]); });
      });
      columns.each([&](int c) {
        dot[c] *= tau;
        x(top, first + c) -= dot[c];
      });
      size.each(top + 1, rows, [&](int i) {
        const V v = a(i, j);
        columns.each([&](int c) { x(i, first + c) = minus_product(x(i, first + c), v, dot[c]); });
      });
    });
  }

  // Reflects q, which up to row and column `top` is still the identity.
  BATCHGEMM_BODY void accumulate(V tau, View<V> q, int columns) const {
    apply(tau, q, top + 1, columns);
    q(top, top) = constant<V>(1) - tau;
    size.each(top + 1, rows, [&](int i) { q(i, top) = -tau * a(i, j); });
  }
};

// Turns columns (x, y) into (c x - s y, s x + c y).
template <class V, class Size>
BATCHGEMM_BODY void rotate(Size size, View<V> a, int rows, int p, int q, V c, V s) {
  size.each(0, rows, [&](int i) {
    const V x = a(i, p), y = a(i, q);
    a(i, p) = minus_product(c * x, s, y);
    a(i, q) = multiply_add(s, x, c * y);
  });
}

template <class V, class Mask>
BATCHGEMM_BODY void exchange_where(Mask mask, V& x, V& y) {
  const V first = x, second = y;
  x = mask ? second : first;
  y = mask ? first : second;
}

template <class V, class Size, class Mask>
BATCHGEMM_BODY void exchange_columns(Size size, Mask mask, View<V> a, int rows, int p, int q) {
  size.each(0, rows, [&](int i) { exchange_where(mask, a(i, p), a(i, q)); });
}

// Sorts keys, and calls follow(mask, p, q) for each exchange.
template <bool kAscending, class V, class Size, class Follow>
BATCHGEMM_BODY void sort_keys(Size size, Matrix<V> keys, int count, Follow follow) {
  size.each(0, count - 1, [&](int p) {
    size.each(p + 1, count, [&](int q) {
      const auto is_inverted = kAscending ? keys[q] < keys[p] : keys[p] < keys[q];
      exchange_where(is_inverted, keys[p], keys[q]);
      follow(is_inverted, p, q);
    });
  });
}

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
