// The entrywise steps in the gradients of decompositions. FactorRoutine.java has their formulas.
#pragma once

#include "body.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// A term that the loss does not depend on is 0, even where it would not be defined.
template <class V>
BATCHGEMM_BODY V quotient(V x, V y) {
  return x == V{} ? V{} : x / y;
}

template <class V, class Size>
struct GapQuotients {
  Size size;
  Matrix<V> x, y, values, diagonal;

  constexpr BATCHGEMM_BODY GapQuotients(Size s, Room<V>& kept, Room<V>&)
      : size(s),
        x(kept.take(s.n(), s.n())),
        y(kept.take(s.n(), s.n())),
        values(kept.take(s.n())),
        diagonal(kept.take(s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const {
    return i == 1 ? y : i == 2 ? values : i == 3 ? diagonal : x;
  }

  BATCHGEMM_BODY V factor() const {
    size.each(0, size.n(), [&](int i) {
      size.each(0, i, [&](int j) {
        const V p = x(i, j) - x(j, i), q = y(i, j) - y(j, i);
        const V symmetric = quotient(p + q, values[j] - values[i]);
        const V skew = quotient(p - q, values[j] + values[i]);
        x(i, j) = symmetric + skew;
        x(j, i) = symmetric - skew;
      });
      x(i, i) = diagonal[i];
    });
    return V{};
  }
};

template <class V, class Size>
struct ColumnQuotients {
  Size size;
  Matrix<V> x, values;

  constexpr BATCHGEMM_BODY ColumnQuotients(Size s, Room<V>& kept, Room<V>&)
      : size(s), x(kept.take(s.m(), s.n())), values(kept.take(s.n())) {}

  BATCHGEMM_BODY Matrix<V> operand(int i) const { return i == 1 ? values : x; }

  BATCHGEMM_BODY V factor() const {
    size.entries(size.m(), size.n(), [&](int i, int j) { x(i, j) = quotient(x(i, j), values[j]); });
    return V{};
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
