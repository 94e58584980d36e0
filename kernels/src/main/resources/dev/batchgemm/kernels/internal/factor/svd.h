// Singular values by one-sided Jacobi rotations.
#pragma once

#include "qr.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// Random matrices need 3 to 10 sweeps, and graded ones up to three times as many.
constexpr int kMostSweeps = 60;

// Rotates the columns of W, which is A or else the transpose of a wide A, until they are
// orthogonal. Their lengths are then the singular values.
template <class V, class Size>
struct Jacobi {
  // The size of W's largest entries. It centres the fourth powers that a rotation needs in the
  // range of a float.
  static constexpr double kLift = 0x1p20;

  Size size;
  Matrix<V> a, squares, cosine, sine;
  View<V> w;

  constexpr BATCHGEMM_BODY Jacobi(Size s, Room<V>& kept)
      : size(s),
        a(kept.take(s.m(), s.n())),
        squares(kept.take(shorter_side(s))),
        cosine(kept.take(shorter_side(s))),
        sine(kept.take(shorter_side(s))),
        w(view_of(a, s.m() < s.n())) {}

  constexpr BATCHGEMM_BODY bool is_wide() const { return size.m() < size.n(); }
  constexpr BATCHGEMM_BODY int rows() const { return is_wide() ? size.n() : size.m(); }
  BATCHGEMM_BODY int columns() const { return shorter_side(size); }

  BATCHGEMM_BODY Survey<V> scale() const {
    Survey<V> survey;
    size.entries(size.m(), size.n(), [&](int i, int j) { survey.add(a(i, j)); });
    const V down = survey.down();
    size.entries(size.m(), size.n(),
                 [&](int i, int j) { a(i, j) = a(i, j) * down * constant<V>(kLift); });
    return survey;
  }

  BATCHGEMM_BODY void measure() const {
    size.each(0, columns(), [&](int j) { squares[j] = column_square(size, w, 0, rows(), j); });
  }

  // Returns a status. With kKeepsTurns, `turns` becomes the product of the rotations.
  template <bool kKeepsTurns>
  BATCHGEMM_BODY V orthogonalise(View<V> turns) const {
    const int k = columns();
    if constexpr (kKeepsTurns) set_identity(size, turns, k, k);
    // A little above what rounding leaves of the cosine between two columns.
    const V noise = (root(constant<V>(rows())) + constant<V>(1)) * constant<V>(Format<V>::kEpsilon);
    V status = constant<V>(kNotConverged);
    for (int sweep = 0; sweep < most_steps(size, kMostSweeps) && any(status != V{}); sweep++) {
      status = V{};
      size.each(0, k, [&](int round) {
        pairs(round, [&](int p, int q) { status = larger(aim(p, q, noise * noise), status); });
        pairs(round, [&](int p, int q) {
          if (!any(sine[p] != V{})) return;
          rotate(size, w, rows(), p, q, cosine[p], sine[p]);
          if constexpr (kKeepsTurns) rotate(size, turns, k, p, q, cosine[p], sine[p]);
        });
      });
    }
    measure();
    return status;
  }

  // Turns the squares into the singular values of A.
  BATCHGEMM_BODY void take_roots(Survey<V> survey) const {
    size.each(0, columns(), [&](int j) {
      squares[j] =
          multiply_add(root(squares[j]) * constant<V>(1 / kLift), survey.up(), survey.taint);
    });
  }

 private:
  // The pairs of a round share no column, so that their square roots and divisions overlap.
  template <class Visit>
  BATCHGEMM_BODY void pairs(int round, Visit visit) const {
    size.each(0, columns(), [&](int p) {
      const int q = p <= round ? round - p : round - p + columns();
      if (p < q) visit(p, q);
    });
  }

  // Finds the rotation of a pair, and returns kNotConverged if it needs one. Columns below epsilon
  // squared of the largest are let be.
  BATCHGEMM_BODY V aim(int p, int q, V noise_squared) const {
    constexpr double kShortest = kLift * Format<V>::kEpsilon * Format<V>::kEpsilon;
    V alpha{}, beta{}, gamma{};
    size.each(0, rows(), [&](int i) {
      const V x = w(i, p), y = w(i, q);
      alpha = multiply_add(x, x, alpha);
      beta = multiply_add(y, y, beta);
      gamma = multiply_add(x, y, gamma);
    });
    const V square = gamma * gamma;
    const V least = constant<V>(kShortest * kShortest * kShortest * kShortest);
    const auto is_askew = square > multiply_add(alpha * beta, noise_squared, least);
    sine[p] = V{};
    if (!any(is_askew)) return V{};
    const V half_gap = constant<V>(0.5) * (beta - alpha);
    const V adjacent = magnitude(half_gap) + root(multiply_add(half_gap, half_gap, square));
    const V reciprocal = constant<V>(1) / root(multiply_add(adjacent, adjacent, square));
    cosine[p] = is_askew ? adjacent * reciprocal : constant<V>(1);
    sine[p] = is_askew ? (half_gap < V{} ? -gamma : gamma) * reciprocal : V{};
    return is_askew ? constant<V>(kNotConverged) : V{};
  }
};

template <class V, class Size>
struct SingularValues {
  Jacobi<V, Size> jacobi;

  constexpr BATCHGEMM_BODY SingularValues(Size s, Room<V>& kept, Room<V>&) : jacobi(s, kept) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 0 ? jacobi.a : jacobi.squares; }

  BATCHGEMM_BODY V factor() const {
    const Survey<V> survey = jacobi.scale();
    const V status = jacobi.template orthogonalise<false>({});
    sort_keys<false>(jacobi.size, jacobi.squares, jacobi.columns(), [](auto, int, int) {});
    jacobi.take_roots(survey);
    return status;
  }
};

// The vectors of the longer side are the Q of W's QR. Unlike W's own columns, they are orthogonal
// and complete whatever the rank.
template <class V, class Size, bool kIsFull>
struct SvdBody {
  Jacobi<V, Size> jacobi;
  Matrix<V> u, vt;

  constexpr BATCHGEMM_BODY SvdBody(Size s, Room<V>& kept, Room<V>&)
      : jacobi(s, kept),
        u(kept.take(s.m(), kIsFull ? s.m() : shorter_side(s))),
        vt(kept.take(kIsFull ? s.n() : shorter_side(s), s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const {
    return i == 0 ? jacobi.a : i == 1 ? u : i == 2 ? jacobi.squares : vt;
  }

  BATCHGEMM_BODY V factor() const {
    const Size size = jacobi.size;
    const int rows = jacobi.rows(), k = jacobi.columns(), wanted = kIsFull ? rows : k;
    const View<V> w = jacobi.w;
    const View<V> turns = jacobi.is_wide() ? view_of(u) : view_of(vt, true);
    const View<V> basis = jacobi.is_wide() ? view_of(vt, true) : view_of(u);
    const Survey<V> survey = jacobi.scale();
    const V status = jacobi.template orthogonalise<true>(turns);
    sort_keys<false>(size, jacobi.squares, k, [&](auto mask, int p, int q) {
      if (!any(mask)) return;
      exchange_columns(size, mask, w, rows, p, q);
      exchange_columns(size, mask, turns, k, p, q);
    });
    jacobi.take_roots(survey);
    triangularise(size, w, rows, k, jacobi.sine, false, basis, wanted);
    size.each(0, k, [&](int j) {
      const V sign = w(j, j) < V{} ? constant<V>(-1) : constant<V>(1);
      size.each(0, k, [&](int i) { turns(i, j) = multiply_add(turns(i, j), sign, survey.taint); });
    });
    add_taint(size, basis, rows, wanted, survey.taint);
    return status;
  }
};

template <class V, class Size>
using Svd = SvdBody<V, Size, false>;

template <class V, class Size>
using FullSvd = SvdBody<V, Size, true>;

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
