// Eigenvalues of symmetric matrices: reflections to tridiagonal form, and then QL steps.
#pragma once

#include "orthogonal.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// For each eigenvalue, in the mean. It needs about two.
constexpr int kMostQlSteps = 30;

template <class V, class Size, bool kHasVectors>
struct EigenBody {
  Size size;
  Matrix<V> a, d, e, tau, z;  // d is the diagonal, and e[i] joins d[i] to d[i + 1].

  constexpr BATCHGEMM_BODY EigenBody(Size s, Room<V>& kept, Room<V>&)
      : size(s),
        a(kept.take(s.n(), s.n())),
        d(kept.take(s.n())),
        e(kept.take(s.n())),
        tau(kept.take(s.n())),
        z(kept.take(kHasVectors ? s.n() : 0, s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? a : i == 1 ? d : z; }

  BATCHGEMM_BODY V factor() const {
    const int n = size.n();
    Survey<V> survey;
    size.each(0, n, [&](int i) { size.each(0, i + 1, [&](int j) { survey.add(a(i, j)); }); });
    const V down = survey.down(), up = survey.up();
    size.each(0, n, [&](int i) { size.each(0, i + 1, [&](int j) { a(i, j) *= down; }); });
    tridiagonalise();
    const V status = diagonalise();
    sort_keys<true>(size, d, n, [&](auto mask, int p, int q) {
      if (kHasVectors) exchange_columns(size, mask, view_of(z), n, p, q);
    });
    size.each(0, n, [&](int i) { d[i] = multiply_add(d[i], up, survey.taint); });
    if constexpr (kHasVectors) add_taint(size, view_of(z), n, n, survey.taint);
    return status;
  }

 private:
  BATCHGEMM_BODY Reflection<V, Size> reflection(int j) const {
    return {size, view_of(a), j + 1, size.n(), j};
  }

  BATCHGEMM_BODY void tridiagonalise() const {
    const int n = size.n();
    size.each(0, n - 1, [&](int j) {
      if (j < n - 2) tau[j] = reflection(j).make();
      e[j] = kHasVectors ? a(j + 1, j) : a(j + 1, j) * a(j + 1, j);
      if (j < n - 2) reflect_both_sides(j);
    });
    size.each(0, n, [&](int i) { d[i] = a(i, i); });
    if constexpr (kHasVectors) {
      set_identity(size, view_of(z), n, n);
      size.each_down(0, n - 2, [&](int j) { reflection(j).accumulate(tau[j], view_of(z), n); });
    }
  }

  // Subtracts v w' + w v' from the lower triangle after column j, which holds v. d holds w.
  BATCHGEMM_BODY void reflect_both_sides(int j) const {
    const int n = size.n(), top = j + 1;
    const V t = tau[j];
    a(top, j) = constant<V>(1);
    size.each(top, n, [&](int i) {
      const V v = a(i, j);
      V sum = a(i, i) * v;
      size.each(top, i, [&](int c) {
        sum = multiply_add(a(i, c), a(c, j), sum);
        d[c] = multiply_add(a(i, c), v, d[c]);
      });
      d[i] = sum;
    });
    V dot{};
    size.each(top, n, [&](int i) { dot = multiply_add(d[i], a(i, j), dot); });
    const V along = constant<V>(0.5) * t * dot;
    size.each(top, n, [&](int i) {
      const V v = a(i, j), w = t * minus_product(d[i], along, v);
      d[i] = w;
      size.each(top, i + 1, [&](int c) {
        a(i, c) = minus_product(minus_product(a(i, c), v, d[c]), w, a(c, j));
      });
    });
  }

  // Whether e[i] counts. The square of one that does cannot underflow. A NaN does not.
  BATCHGEMM_BODY auto joins(int i) const {
    constexpr double kEpsilon = Format<V>::kEpsilon;
    const V least = multiply_add(magnitude(d[i]) + magnitude(d[i + 1]), constant<V>(kEpsilon),
                                 constant<V>(kEpsilon * kEpsilon));
    return kHasVectors ? magnitude(e[i]) > least : e[i] > least * least;
  }

  // Returns a status. Each lane works on its own first block of joined rows, and waits for no
  // other.
  BATCHGEMM_BODY V diagonalise() const {
    int steps_left = most_steps(size, kMostQlSteps * size.n());
    V status{};
    size.each(0, size.n() - 1, [&](int top) {
      for (; steps_left > 0 && any(joins(top)); steps_left--) step(top, choose_block(top));
      if (steps_left == 0) status = joins(top) ? constant<V>(kNotConverged) : status;
    });
    return status;
  }

  // Clears each e that does not count, and copies those of the block to tau, with 0 for the others.
  // Returns Wilkinson's shift: the eigenvalue of its leading 2 x 2 that is nearer to the first d.
  BATCHGEMM_BODY V choose_block(int top) const {
    V first = d[top], second = d[top + 1], corner = joins(top) ? e[top] : V{};
    tau[top] = e[top] = corner;
    size.each(top + 1, size.n() - 1, [&](int i) {
      const V off = joins(i) ? e[i] : V{};
      const auto is_early = corner == V{};
      e[i] = off;
      tau[i] = (is_early | (tau[i - 1] != V{})) ? off : V{};
      first = is_early ? d[i] : first;
      second = is_early ? d[i + 1] : second;
      corner = is_early ? off : corner;
    });
    const V half_gap = constant<V>(0.5) * (second - first);
    const V radius = root(multiply_add(half_gap, half_gap, squared(corner)));
    return first + (half_gap - (half_gap < V{} ? -radius : radius));
  }

  // One QL step on the block. The shift is explicit, so each rotation is made from an e that
  // counts. Pivot and cosine are carried as multiples of root(square), which a power of two keeps
  // near 1, so that no rotation waits for the root or the quotient of the one before. Without
  // vectors, e, s, p and `length` are squares, and there is no root.
  BATCHGEMM_BODY void step(int top, V shift) const {
    const int last = size.n() - 1;
    const V one = constant<V>(1);
    V pivot = d[last] - shift, cosine = one, square = one, length = one;
    V gamma = pivot, p = kHasVectors ? pivot : pivot * pivot, s{}, off{};
    size.each_down(top, last, [&](int i) {
      const auto was_inside = off != V{}, is_inside = tau[i] != V{};
      off = tau[i];
      const V head = is_inside ? pivot : one, below = s, before = gamma;
      const V grown = multiply_add(squared(off), square, head * head),
              down = near_inverse_root(grown);
      pivot = minus_product(head * (d[i] - shift), squared(off), cosine) * down;
      cosine = head * down;
      square = grown * down * down;
      s = off * length * (kHasVectors ? down : down * down);
      length = kHasVectors ? root(square) : square;
      const V reciprocal = one / length, c = cosine * reciprocal;
      s *= reciprocal;
      const V radius = kHasVectors ? multiply_add(c, p, s * off) : p + off;
      if (i + 1 < last) e[i + 1] = was_inside ? below * radius : e[i + 1];
      p = (kHasVectors ? pivot : pivot * pivot) * reciprocal;
      gamma = c * (kHasVectors ? p : pivot);
      d[i + 1] = (is_inside | was_inside) ? before + (is_inside ? d[i] - gamma : shift) : d[i + 1];
      if constexpr (kHasVectors) a(0, i) = c, a(1, i) = s;
    });
    e[top] = off != V{} ? s * p : e[top];
    d[top] = off != V{} ? gamma + shift : d[top];
    if constexpr (kHasVectors) turn_vectors(top);
  }

  // Applies the rotations of a step, whose cosines and sines are in A's first two rows.
  BATCHGEMM_BODY void turn_vectors(int top) const {
    const int last = size.n() - 1;
    size.strips(0, size.n(), [&](auto rows, int first) {
      V y[decltype(rows)::kWidth];
      rows.each([&](int r) { y[r] = z(first + r, last); });
      size.each_down(top, last, [&](int i) {
        const V c = a(0, i), s = a(1, i);
        rows.each([&](int r) {
          const V x = z(first + r, i);
          z(first + r, i + 1) = multiply_add(s, x, c * y[r]);
          y[r] = minus_product(c * x, s, y[r]);
        });
      });
      rows.each([&](int r) { z(first + r, top) = y[r]; });
    });
  }

  static BATCHGEMM_BODY V squared(V off) { return kHasVectors ? off * off : off; }

  // Returns a power of two within a factor of 2 of 1 / root(x), for a normal x.
  static BATCHGEMM_BODY V near_inverse_root(V x) {
    constexpr int kBits = Format<V>::kFractionBits;
    const auto one = to_bits(constant<V>(1));
    return from_bits<V>((one + one + one - to_bits(x)) >> (kBits + 1) << kBits);
  }
};

template <class V, class Size>
using SymmetricEigenvalues = EigenBody<V, Size, false>;

template <class V, class Size>
using SymmetricEigen = EigenBody<V, Size, true>;

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
