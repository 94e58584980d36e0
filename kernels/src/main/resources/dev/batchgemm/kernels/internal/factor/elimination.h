// Gaussian elimination with partial pivoting. Rows are exchanged by selects, so each lane pivots
// for itself.
#pragma once

#include "range.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

// Turns a square matrix, times a scale, into L and U.
template <class V, class Size>
struct Elimination {
  Size size;
  Matrix<V> a;
  Matrix<V> pivots;  // The row that step k exchanges with row k.
  Matrix<V> scale;

  constexpr BATCHGEMM_BODY Elimination(Size s, Room<V>& room)
      : size(s), a(room.take(s.n(), s.n())), pivots(room.take(s.n())), scale(room.take(1)) {}

  // Leaves each column of L in the order of rows at its own step, which is what repeat() needs.
  BATCHGEMM_BODY void run() const {
    const int n = size.n();
    scale[0] = safe_scale(largest_entry(size, a, n, n));
    if (changes_any(scale[0])) size.entries(n, n, [&](int i, int j) { a(i, j) *= scale[0]; });
    size.each(0, n - 1, [&](int k) {
      pivot(k);
      size.strips(k + 1, n, [&](auto columns, int j) { step(k, columns, a.from_column(j)); });
    });
  }

  // Does to a strip of right-hand sides what run() did to the matrix.
  template <class Columns>
  BATCHGEMM_BODY void repeat(Columns columns, Matrix<V> b) const {
    if (changes_any(scale[0])) {
      size.each(0, size.n(), [&](int i) { columns.each([&](int j) { b(i, j) *= scale[0]; }); });
    }
    size.each(0, size.n() - 1, [&](int k) { step(k, columns, b); });
  }

  // Brings L into the final order of rows, of which row i was row order[i] of the matrix.
  BATCHGEMM_BODY void settle(Matrix<V> order) const {
    size.each(0, size.n(), [&](int i) { order[i] = counting_number<V>(i); });
    size.each(0, size.n() - 1, [&](int k) {
      exchange(k, Strip<1>{}, order);
      size.strips(0, k, [&](auto columns, int j) { exchange(k, columns, a.from_column(j)); });
    });
  }

  // Returns the matrix's determinant.
  BATCHGEMM_BODY Unbounded<V> determinant() const {
    const V one = constant<V>(1);
    Unbounded<V> product = {one, -Unbounded<V>::of(scale[0]).exponent * constant<V>(size.n())};
    size.each(0, size.n(), [&](int k) { product = product.times(Unbounded<V>::of(a(k, k))); });
    size.each(0, size.n() - 1, [&](int k) {
      product.fraction = pivots[k] == counting_number<V>(k) ? product.fraction : -product.fraction;
    });
    product.fraction += V{};  // A singular matrix has no sign.
    return product;
  }

 private:
  // Chooses the first of the largest entries of column k, and makes that column one of L.
  BATCHGEMM_BODY void pivot(int k) const {
    const V top = a(k, k);
    V largest = magnitude(top), value = top, row = counting_number<V>(k);
    size.each(k + 1, size.n(), [&](int i) {
      const auto is_larger = magnitude(a(i, k)) > largest;
      largest = larger(magnitude(a(i, k)), largest);
      value = is_larger ? a(i, k) : value;
      row = is_larger ? counting_number<V>(i) : row;
    });
    pivots[k] = row;
    a(k, k) = value;
    // Unlike a reciprocal, a division leaves exactly 0 of a row that equals the pivot's.
    const V divisor = value == V{} ? constant<V>(1) : value;
    size.each(k + 1, size.n(),
              [&](int i) { a(i, k) = (row == counting_number<V>(i) ? top : a(i, k)) / divisor; });
  }

  // Exchanges the rows of step k, and subtracts multiples of the pivot's from those below it.
  template <class Columns>
  BATCHGEMM_BODY void step(int k, Columns columns, Matrix<V> x) const {
    const V row = pivots[k];
    V top[Columns::kWidth], chosen[Columns::kWidth];
    columns.each([&](int j) { top[j] = chosen[j] = x(k, j); });
    size.each(k + 1, size.n(), [&](int i) {
      const auto is_pivot = row == counting_number<V>(i);
      columns.each([&](int j) { chosen[j] = is_pivot ? x(i, j) : chosen[j]; });
    });
    columns.each([&](int j) { x(k, j) = chosen[j]; });
    size.each(k + 1, size.n(), [&](int i) {
      const auto is_pivot = row == counting_number<V>(i);
      const V factor = a(i, k);
      columns.each(
          [&](int j) { x(i, j) = minus_product(is_pivot ? top[j] : x(i, j), factor, chosen[j]); });
    });
  }

  template <class Columns>
  BATCHGEMM_BODY void exchange(int k, Columns columns, Matrix<V> x) const {
    const V row = pivots[k];
    V held[Columns::kWidth];
    columns.each([&](int j) { held[j] = x(k, j); });
    size.each(k + 1, size.n(), [&](int i) {
      const auto is_pivot = row == counting_number<V>(i);
      columns.each([&](int j) {
        const V entry = x(i, j);
        x(i, j) = is_pivot ? held[j] : entry;
        held[j] = is_pivot ? entry : held[j];
      });
    });
    columns.each([&](int j) { x(k, j) = held[j]; });
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
