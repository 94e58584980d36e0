// Least squares of least norm. The pseudo-inverse of a tall A is kept as T inv(R) diag(weights) W'.
// Where the rank is plainly full, W R is A's QR and T = I. Elsewhere W is Jacobi's A T and R = I.
#pragma once

#include "svd.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// FactorRoutine.RIDGE.
constexpr int kRidge = 64;

template <class V, class Size>
struct LeastSquares {
  static constexpr double kEpsilon = Format<V>::kEpsilon, kLift = Jacobi<V, Size>::kLift;

  Jacobi<V, Size> jacobi;
  View<V> turns, q;
  Matrix<V> weights, down, b, x, along;

  constexpr BATCHGEMM_BODY LeastSquares(Size s, Room<V>& kept, Room<V>& sides)
      : jacobi(s, kept),
        turns(by_columns(kept, shorter_side(s))),
        q(by_columns(kept, jacobi.rows())),
        weights(kept.take(shorter_side(s))),
        down(kept.take(1)),
        b(sides.take(s.m(), s.r())),
        x(sides.take(s.n(), s.r())),
        along(sides.take(shorter_side(s))) {
    jacobi.w = by_columns(kept, jacobi.rows());  // R takes the place of A.
  }

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? jacobi.a : i == 1 ? b : x; }

  BATCHGEMM_BODY V factor() const {
    const Size size = jacobi.size;
    const int rows = jacobi.rows(), k = jacobi.columns();
    const V one = constant<V>(1);
    down[0] = jacobi.scale().down();
    size.entries(rows, k, [&](int i, int j) { jacobi.w(i, j) = triangle()(i, j); });
    size.each(0, k, [&](int j) { weights[j] = column_square(size, jacobi.w, 0, rows, j); });
    const V doubt = is_ridge() && size.shape.tolerance != 0 ? one : try_reflections();
    const auto is_plain = doubt == V{};
    V status{};
    if (any(doubt != V{})) {
      status = jacobi.template orthogonalise<true>(turns);
      weigh();
    }
    size.entries(rows, k,
                 [&](int i, int j) { jacobi.w(i, j) = is_plain ? q(i, j) : jacobi.w(i, j); });
    size.entries(k, k, [&](int i, int j) {
      const V unit = i == j ? one : V{};
      turns(i, j) = is_plain ? unit : turns(i, j);
      triangle()(i, j) = is_plain ? triangle()(i, j) : unit;
    });
    size.each(0, k, [&](int j) { weights[j] = is_plain ? constant<V>(kLift) : weights[j]; });
    return is_plain ? V{} : status;
  }

  BATCHGEMM_BODY void apply() const {
    const Size size = jacobi.size;
    const int m = size.m(), k = jacobi.columns();
    const View<V> left = jacobi.is_wide() ? turns : jacobi.w;
    const View<V> right = jacobi.is_wide() ? jacobi.w : turns;
    for (int side = 0; side < size.r(); side++) {
      Survey<V> survey;
      size.each(0, m, [&](int i) { survey.add(b(i, side)); });
      size.each(0, m, [&](int i) { b(i, side) *= survey.down(); });
      size.each(0, k, [&](int j) {
        V sum{};
        size.each(0, m, [&](int i) { sum = multiply_add(left(i, j), b(i, side), sum); });
        along[j] = sum * weights[j];
      });
      substitute();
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
  // Rotations walk along columns, whose entries would else compete for a few sets of the cache.
  constexpr BATCHGEMM_BODY View<V> by_columns(Room<V>& room, int rows) const {
    return view_of(room.take(shorter_side(jacobi.size), rows), true);
  }

  BATCHGEMM_BODY bool is_ridge() const { return (jacobi.size.shape.flags & kRidge) != 0; }

  // At first W, and then R with the reciprocals of its diagonal.
  BATCHGEMM_BODY View<V> triangle() const { return view_of(jacobi.a, jacobi.is_wide()); }

  BATCHGEMM_BODY V rounding() const { return constant<V>(kEpsilon * jacobi.rows()); }

  BATCHGEMM_BODY V cutoff() const {
    const double tolerance = jacobi.size.shape.tolerance;
    return is_ridge() || tolerance == 0 ? rounding() : constant<V>(tolerance);
  }

  // Makes q and the triangle the QR of W. Returns 0 if the norms of R and its inverse, which bound
  // the condition number, show that no singular value comes near to being cut off.
  BATCHGEMM_BODY V try_reflections() const {
    const Size size = jacobi.size;
    const int k = jacobi.columns();
    const View<V> t = triangle();
    triangularise(size, t, jacobi.rows(), k, jacobi.sine, false, q, k);
    V square{}, inverse_square{};
    size.each_down(0, k, [&](int i) {
      const V reciprocal = turns(i, i) = t(i, i) = constant<V>(1) / t(i, i);
      V of_row = reciprocal * reciprocal;
      size.each(i + 1, k, [&](int j) {
        V sum{};
        size.each(i + 1, j + 1, [&](int l) { sum = minus_product(sum, t(i, l), turns(l, j)); });
        turns(i, j) = sum * reciprocal;
        of_row = multiply_add(turns(i, j), turns(i, j), of_row);
      });
      square += weights[i];
      inverse_square += of_row;
    });
    const V margin = constant<V>(4) * larger(cutoff(), rounding()), one = constant<V>(1);
    return square * inverse_square * (margin * margin) < one ? V{} : one;
  }

  // Turns the squares of A's columns, in `weights`, into the weights of Jacobi's.
  BATCHGEMM_BODY void weigh() const {
    const Size size = jacobi.size;
    const int k = jacobi.columns();
    const V ridge = constant<V>(is_ridge() ? size.shape.tolerance : 0) * down[0] * down[0] *
                    constant<V>(kLift * kLift);
    V largest{};
    size.each(0, k, [&](int j) { largest = larger(jacobi.squares[j], largest); });
    const Matrix<V> reference = jacobi.cosine;  // The square that each one is compared with.
    size.each(0, k, [&](int j) { reference[j] = is_ridge() ? uncancelled_square(j) : largest; });
    // Shorter columns than this may not be orthogonal.
    const V least = largest * constant<V>(kEpsilon * kEpsilon * kEpsilon);
    size.each(0, k, [&](int j) {
      const V square = jacobi.squares[j];
      const auto counts = square > larger(cutoff() * cutoff() * reference[j], least);
      weights[j] = counts ? constant<V>(kLift) / (square + ridge) : V{};
    });
  }

  // Multiplies `along` by the inverse of R, or for a wide A by that of its transpose.
  BATCHGEMM_BODY void substitute() const {
    const Size size = jacobi.size;
    const int k = jacobi.columns();
    const bool is_wide = jacobi.is_wide();
    size.each(0, k, [&](int step) {
      const int j = is_wide ? step : k - 1 - step;
      const V known = along[j] *= jacobi.a(j, j);
      size.each(is_wide ? j + 1 : 0, is_wide ? k : j,
                [&](int i) { along[i] = minus_product(along[i], jacobi.a(i, j), known); });
    });
  }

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
