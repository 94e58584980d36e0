// The determinant and the inverse of sizes 2 to 4 by cofactors, for the matrices of which these
// are as accurate as pivoting.
#pragma once

#include "range.h"

namespace batchgemm {
inline namespace BATCHGEMM_SET {
namespace factor {

constexpr int kMostCofactorSize = 4;

template <class V>
struct Cofactors {
  V adjugate[kMostCofactorSize * kMostCofactorSize] = {};  // Row-major, with no gaps.
  V determinant{};
  decltype(V{} > V{}) is_sound{};  // Where it is not, the rest means nothing.

  // No matrix of another size is sound.
  template <class Size>
  static BATCHGEMM_BODY Cofactors of(Size size, Matrix<V> a) {
    Cofactors c;
    if (size.n() == 2) c.expand(Strip<2>{}, a);
    if (size.n() == 3) c.expand(Strip<3>{}, a);
    if (size.n() == 4) c.expand(Strip<4>{}, a);
    return c;
  }

 private:
  // A cofactor's error is a few epsilon times the product of the largest entries of its rows. So if
  // the largest cofactor is not far below every such product, the residuals on both sides are as
  // small as LAPACK asks. Pivots also decide wherever a product could leave the range, and wherever
  // the determinant has lost half of its digits, as the matrix may then be singular.
  template <int n>
  BATCHGEMM_BODY void expand(Strip<n> all, Matrix<V> a) {
    constexpr bool kIsDouble = Format<V>::kIsDouble;
    constexpr double kRange = kIsDouble ? 0x1p240 : n == 2 ? 0x1p54 : n == 3 ? 0x1p36 : 0x1p27;
    constexpr double kHalfTheDigits = kIsDouble ? 0x1p-26 : 0x1p-12, kMostCancellation = 8;
    V least{}, most{}, product{}, largest{};
    all.each([&](int i) {
      V row = magnitude(a[i * n]);
      Strip<n - 1>{}.each([&](int j) { row = larger(magnitude(a[i * n + j + 1]), row); });
      least = i == 0 ? row : row < least ? row : least;
      most = i == 0 ? row : larger(row, most);
      product = i == 0 ? row : product * row;
    });
    is_sound = (least > constant<V>(1 / kRange)) & (most < constant<V>(kRange));
    all.each([&](int i) {
      all.each([&](int j) {
        const V entry = adjugate[j * n + i] = cofactor<n>(a, i, j);
        largest = i + j == 0 ? magnitude(entry) : larger(magnitude(entry), largest);
        if (i == 0) determinant = j == 0 ? a[0] * entry : multiply_add(a[j], entry, determinant);
      });
    });
    is_sound &= magnitude(determinant) > constant<V>(kHalfTheDigits) * product;
    if constexpr (n > 2) is_sound &= constant<V>(kMostCancellation) * least * largest > product;
  }

  // At size 4, the compiler shares each small minor among four cofactors.
  template <int n>
  static BATCHGEMM_BODY V cofactor(Matrix<V> a, int i, int j) {
    const auto minor = [&](int top, int bottom, int left, int right) {
      return minus_product(a[top * n + left] * a[bottom * n + right], a[top * n + right],
                           a[bottom * n + left]);
    };
    if constexpr (n == 2) {
      return i == j ? a[3 - 3 * i] : -a[2 * j + i];
    } else if constexpr (n == 3) {
      return minor((i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3);
    } else {
      const int row = (i ^ 1) * n, top = i < 2 ? 2 : 0;
      const int p = j < 1 ? 1 : 0, q = j < 2 ? 2 : 1, r = j < 3 ? 3 : 2;
      const V first = a[row + p] * minor(top, top + 1, q, r);
      const V sum = multiply_add(a[row + r], minor(top, top + 1, p, q),
                                 minus_product(first, a[row + q], minor(top, top + 1, p, r)));
      return (i + j) % 2 == 0 ? sum : -sum;
    }
  }
};

}  // namespace factor
}  // namespace BATCHGEMM_SET
}  // namespace batchgemm
