// QR by Householder reflections.
#pragma once

#include "orthogonal.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// FactorRoutine.SIGNS_OF_DIAGONAL.
constexpr int kSignsOfDiagonal = 32;

// Leaves R in the upper triangle of a scaled matrix, and writes the first columns of Q. With
// `is_chosen`, tau comes with the choice of each reflection's sign.
template <class V, class Size>
BATCHGEMM_BODY void triangularise(Size size, View<V> a, int rows, int columns, Matrix<V> tau,
                                  bool is_chosen, View<V> q, int q_columns) {
  const int steps = columns < rows ? columns : rows - 1;
  size.each(0, steps, [&](int j) {
    const Reflection<V, Size> reflection = {size, a, j, rows, j};
    tau[j] = reflection.make(is_chosen, is_chosen ? tau[j] : V{});
    reflection.apply(tau[j], a, j + 1, columns);
  });
  set_identity(size, q, rows, q_columns);
  size.each_down(0, steps, [&](int j) {
    Reflection<V, Size>{size, a, j, rows, j}.accumulate(tau[j], q, q_columns);
  });
}

template <class V, class Size, bool kIsFull>
struct QrBody {
  Size size;
  Matrix<V> a, q, tau, up;

  constexpr BATCHGEMM_BODY QrBody(Size s, Room<V>& kept, Room<V>&)
      : size(s),
        a(kept.take(s.m(), s.n())),
        q(kept.take(s.m(), kIsFull ? s.m() : shorter_side(s))),
        tau(kept.take(shorter_side(s))),
        up(kept.take(s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 1 ? q : a; }

  BATCHGEMM_BODY V factor() const {
    const int m = size.m(), n = size.n(), k = kIsFull ? m : shorter_side(size);
    size.each(0, shorter_side(size), [&](int j) { tau[j] = a(j, j); });
    V taint{};
    // Each column has its own scale, so that a small one keeps its digits.
    size.each(0, n, [&](int j) {
      Survey<V> survey;
      size.each(0, m, [&](int i) { survey.add(a(i, j)); });
      const V down = survey.down();
      size.each(0, m, [&](int i) { a(i, j) *= down; });
      up[j] = survey.up();
      taint += survey.taint;
    });
    const bool is_chosen = (size.shape.flags & kSignsOfDiagonal) != 0;
    triangularise(size, view_of(a), m, n, tau, is_chosen, view_of(q), k);
    add_taint(size, view_of(q), m, k, taint);
    size.each(0, k, [&](int i) {
      size.each(0, i < n ? i : n, [&](int j) { a(i, j) = taint; });
      size.each(i, n, [&](int j) { a(i, j) = multiply_add(a(i, j), up[j], taint); });
    });
    return V{};
  }
};

template <class V, class Size>
using Qr = QrBody<V, Size, false>;

template <class V, class Size>
using FullQr = QrBody<V, Size, true>;

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
