// Eigenvalues of symmetric matrices: reflections to tridiagonal form, and then QL steps.
#pragma once

#include "orthogonal.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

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
    V status{};
    size.each(0, n - 1, [&](int top) { status = larger(isolate(top), status); });
    sort_keys<true>(size, d, n, [&](auto mask, int p, int q) {
      if (kHasVectors && any(mask)) exchange_columns(size, mask, view_of(z), n, p, q);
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
      e[j] = a(j + 1, j);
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
    return magnitude(e[i]) > multiply_add(magnitude(d[i]) + magnitude(d[i + 1]),
                                          constant<V>(kEpsilon), constant<V>(kEpsilon * kEpsilon));
  }

  // Makes d[top] an eigenvalue, and returns a status.
  BATCHGEMM_BODY V isolate(int top) const {
    for (int steps = 0; any(joins(top)); steps++) {
      if (steps == most_steps(size)) return joins(top) ? constant<V>(kNotConverged) : V{};
      step(top);
    }
    return V{};
  }

  // Wilkinson's: the eigenvalue of the leading 2 x 2 block that is nearer to d[top].
  BATCHGEMM_BODY V shift_at(int top) const {
    const V half_gap = constant<V>(0.5) * (d[top + 1] - d[top]), square = e[top] * e[top];
    const V radius = root(multiply_add(half_gap, half_gap, square));
    return d[top] - square / (half_gap + (half_gap < V{} ? -radius : radius));
  }

  // One QL step on each lane's own block, from `top` to the first e that does not count. The shift
  // is explicit, so that each rotation is made from an e that counts, and needs no scaling.
  BATCHGEMM_BODY void step(int top) const {
    const int last = size.n() - 1;
    const V one = constant<V>(1), shift = shift_at(top);
    V end = counting_number<V>(last);
    size.each_down(top, last, [&](int i) { end = joins(i) ? end : counting_number<V>(i); });
    V c = one, s{}, p = d[last] - shift, gamma = p;
    size.each_down(top, last, [&](int i) {
      const auto is_inside = counting_number<V>(i) < end;
      const V off = e[i], carried = c * off, before = gamma;
      const V radius = root(multiply_add(p, p, off * off)), reciprocal = one / radius;
      if (i + 1 < last) e[i + 1] = is_inside ? s * radius : e[i + 1];
      c = is_inside ? p * reciprocal : one;
      s = is_inside ? off * reciprocal : V{};
      p = minus_product(c * (d[i] - shift), s, carried);
      gamma = c * p;
      d[i + 1] = is_inside ? before + (d[i] - gamma) : d[i + 1];
      if constexpr (kHasVectors) rotate(size, view_of(z), size.n(), i, i + 1, c, s);
    });
    const auto has_moved = counting_number<V>(top) < end;
    e[top] = has_moved ? s * p : e[top];
    d[top] = has_moved ? shift + gamma : d[top];
  }
};

template <class V, class Size>
using SymmetricEigenvalues = EigenBody<V, Size, false>;

template <class V, class Size>
using SymmetricEigen = EigenBody<V, Size, true>;

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
