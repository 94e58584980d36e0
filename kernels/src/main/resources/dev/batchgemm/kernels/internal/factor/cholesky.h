// The routines for symmetric positive definite matrices.
#pragma once

#include "range.h"
#include "triangular.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// Returns kNotSymmetric where two mirrored entries differ by more than 1e-6, and by more than the
// tolerance times the sum of their two diagonal entries.
template <class V, class Size>
BATCHGEMM_BODY V symmetry_status(Size size, Matrix<V> a) {
  const V tolerance = constant<V>(size.shape.tolerance);
  V status{};
  size.each(1, size.n(), [&](int i) {
    size.each(0, i, [&](int j) {
      const V bound = tolerance * magnitude(a(i, i)) + tolerance * magnitude(a(j, j));
      const V difference = magnitude(a(i, j) - a(j, i));
      status = difference > larger(bound, constant<V>(1e-6)) ? constant<V>(kNotSymmetric) : status;
    });
  });
  return status;
}

template <class V, class Size>
struct Cholesky {
  Size size;
  Matrix<V> a;

  constexpr BATCHGEMM_BODY Cholesky(Size s, Room<V>& kept, Room<V>&)
      : size(s), a(kept.take(s.n(), s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int) const { return a; }

  BATCHGEMM_BODY V factor() const {
    const int n = size.n();
    const V symmetry = size.shape.tolerance > 0 ? symmetry_status(size, a) : V{};
    V largest{};
    size.each(0, n, [&](int i) { largest = larger(a(i, i), largest); });
    const V scale = safe_scale(largest);
    const bool is_scaled = changes_any(scale);
    if (is_scaled) multiply_triangle(scale);
    V least = constant<V>(1);
    size.each(0, n, [&](int j) {
      V square = a(j, j);
      size.each(0, j, [&](int k) { square = minus_product(square, a(j, k), a(j, k)); });
      least = square < least ? square : least;
      a(j, j) = root(square);
      const V reciprocal = constant<V>(1) / a(j, j);
      size.strips(j + 1, n, [&](auto rows, int i) { finish(rows, i, j, reciprocal); });
    });
    if (is_scaled) multiply_triangle(constant<V>(1) / root(scale));
    return larger(symmetry, least > V{} ? V{} : constant<V>(kNotPositiveDefinite));
  }

 private:
  BATCHGEMM_BODY void multiply_triangle(V factor) const {
    size.each(0, size.n(), [&](int i) { size.each(0, i + 1, [&](int j) { a(i, j) *= factor; }); });
  }

  // Computes column j of a strip of rows, and clears its mirror image.
  template <class Rows>
  BATCHGEMM_BODY void finish(Rows rows, int first, int j, V reciprocal) const {
    V sum[Rows::kWidth];
    rows.each([&](int i) { sum[i] = a(first + i, j); });
    size.each(0, j, [&](int k) {
      const V factor = a(j, k);
      rows.each([&](int i) { sum[i] = minus_product(sum[i], factor, a(first + i, k)); });
    });
    rows.each([&](int i) {
      a(first + i, j) = sum[i] * reciprocal;
      a(j, first + i) = V{};
    });
  }
};

template <class V, class Size>
struct CholeskyLogDeterminant {
  Cholesky<V, Size> cholesky;
  Matrix<V> logarithm;

  constexpr BATCHGEMM_BODY CholeskyLogDeterminant(Size s, Room<V>& kept, Room<V>& sides)
      : cholesky(s, kept, sides), logarithm(kept.take(1)) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? cholesky.a : logarithm; }

  BATCHGEMM_BODY V factor() const {
    const V status = cholesky.factor();
    Unbounded<V> product = {constant<V>(1), V{}};
    cholesky.size.each(0, cholesky.size.n(), [&](int i) {  //
      product = product.times(Unbounded<V>::of(cholesky.a(i, i)));
    });
    logarithm[0] = constant<V>(2) * product.logarithm();
    return status;
  }
};

template <class V, class Size>
struct CholeskySolve {
  Size size;
  Matrix<V> l, b;

  constexpr BATCHGEMM_BODY CholeskySolve(Size s, Room<V>& kept, Room<V>& sides)
      : size(s), l(kept.take(s.n(), s.n())), b(sides.take(s.n(), s.r())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? l : b; }

  BATCHGEMM_BODY V factor() const { return diagonal_status(size, l); }

  BATCHGEMM_BODY void apply() const {
    const auto transposed = [&](int i, int k) { return l(k, i); };
    size.sides([&](auto columns, int j) {
      substitute<false>(size, l, OverDiagonal<V>{l}, columns, b.from_column(j));
      substitute<true>(size, transposed, OverDiagonal<V>{l}, columns, b.from_column(j));
    });
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
