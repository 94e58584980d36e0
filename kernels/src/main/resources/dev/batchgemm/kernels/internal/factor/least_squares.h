// Least squares of least norm. With W = A T from Jacobi, X is T inv(W' W) W' B.
#pragma once

#include "svd.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// FactorRoutine.RIDGE.
constexpr int kRidge = 64;

template <class V, class Size>
struct LeastSquares {
  Jacobi<V, Size> jacobi;
  Matrix<V> turns, weights, down, b, x, along;

  constexpr BATCHGEMM_BODY LeastSquares(Size s, Room<V>& kept, Room<V>& sides)
      : jacobi(s, kept),
        turns(kept.take(shorter_side(s), shorter_side(s))),
        weights(kept.take(shorter_side(s))),
        down(kept.take(1)),
        b(sides.take(s.m(), s.r())),
        x(sides.take(s.n(), s.r())),
        along(sides.take(shorter_side(s))) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? jacobi.a : i == 1 ? b : x; }

  BATCHGEMM_BODY V factor() const {
    constexpr double kEpsilon = Format<V>::kEpsilon, kLift = Jacobi<V, Size>::kLift;
    const Size size = jacobi.size;
    const int k = jacobi.columns();
    const bool is_ridge = (size.shape.flags & kRidge) != 0;
    const double tolerance = size.shape.tolerance;
    const V cutoff = constant<V>(is_ridge || tolerance == 0 ? kEpsilon * jacobi.rows() : tolerance);
    down[0] = jacobi.scale().down();
    const V ridge =
        constant<V>(is_ridge ? tolerance : 0) * down[0] * down[0] * constant<V>(kLift * kLift);
    size.each(0, k,
              [&](int j) { weights[j] = column_square(size, jacobi.w(), 0, jacobi.rows(), j); });
    const V status = jacobi.template orthogonalise<true>(view_of(turns));
    V largest{};
    size.each(0, k, [&](int j) { largest = larger(jacobi.squares[j], largest); });
    const Matrix<V> reference = jacobi.cosine;  // The square that each one is compared with.
    size.each(0, k, [&](int j) { reference[j] = is_ridge ? uncancelled_square(j) : largest; });
    // Shorter columns than this may not be orthogonal.
    const V least = largest * constant<V>(kEpsilon * kEpsilon * kEpsilon);
    size.each(0, k, [&](int j) {
      const V square = jacobi.squares[j];
      const auto counts = square > larger(cutoff * cutoff * reference[j], least);
      weights[j] = counts ? constant<V>(kLift) / (square + ridge) : V{};
    });
    return status;
  }

  BATCHGEMM_BODY void apply() const {
    const Size size = jacobi.size;
    const int m = size.m(), k = jacobi.columns();
    const View<V> left = jacobi.is_wide() ? view_of(turns) : jacobi.w();
    const View<V> right = jacobi.is_wide() ? jacobi.w() : view_of(turns);
    for (int side = 0; side < size.r(); side++) {
      Survey<V> survey;
      size.each(0, m, [&](int i) { survey.add(b(i, side)); });
      size.each(0, m, [&](int i) { b(i, side) *= survey.down(); });
      size.each(0, k, [&](int j) {
        V sum{};
        size.each(0, m, [&](int i) { sum = multiply_add(left(i, j), b(i, side), sum); });
        along[j] = sum * weights[j];
      });
      // The ratio of the two scales may be out of range where X is not, so it comes in two parts.
      const V first = Survey<V>::invertible(down[0] * survey.up());
      const V second = down[0] / first * survey.up();
      size.each(0, size.n(), [&](int i) {
        V sum{};
        size.each(0, k, [&](int j) { sum = multiply_add(right(i, j), along[j], sum); });
        x(i, side) = multiply_add(sum * first, second, survey.taint);
      });
    }
  }

 private:
  // Returns what column j of W would measure if A's columns, whose squares `weights` still holds,
  // were orthogonal.
  BATCHGEMM_BODY V uncancelled_square(int j) const {
    V sum{};
    jacobi.size.each(0, jacobi.columns(), [&](int i) {
      sum = multiply_add(turns(i, j) * turns(i, j), weights[i], sum);
    });
    return sum;
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
