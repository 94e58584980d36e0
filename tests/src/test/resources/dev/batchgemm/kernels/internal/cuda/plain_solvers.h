// The arithmetic of the test double of cuBLAS's batched solvers. Pivots count from 1.
#pragma once

#include <cmath>
#include <utility>

namespace plain_solvers {

struct Matrix {
  double* first;
  int rows, columns, ld;

  double& operator()(int i, int j) const { return first[i + 1LL * j * ld]; }

  void exchange(int row, int other) const {
    for (int j = 0; j < columns; j++) std::swap((*this)(row, j), (*this)(other, j));
  }
};

// Returns the place of the first 0, counted from 1, or 0.
inline int zero_on_diagonal(Matrix a) {
  for (int k = 0; k < a.rows; k++) {
    if (a(k, k) == 0) return k + 1;
  }
  return 0;
}

inline int factor(Matrix a, int* pivots) {
  for (int k = 0; k < a.rows; k++) {
    int best = k;
    for (int i = k; i < a.rows; i++) best = std::abs(a(i, k)) > std::abs(a(best, k)) ? i : best;
    pivots[k] = best + 1;
    a.exchange(k, best);
    for (int i = k + 1; a(k, k) != 0 && i < a.rows; i++) {
      a(i, k) /= a(k, k);
      for (int j = k + 1; j < a.rows; j++) a(i, j) -= a(i, k) * a(k, j);
    }
  }
  return zero_on_diagonal(a);
}

inline void substitute(Matrix t, bool upper, bool transposed, bool unit, Matrix b) {
  const bool upwards = upper != transposed;
  for (int j = 0; j < b.columns; j++) {
    for (int step = 0; step < b.rows; step++) {
      const int i = upwards ? b.rows - 1 - step : step;
      for (int k = upwards ? i + 1 : 0; k < (upwards ? b.rows : i); k++) {
        b(i, j) -= (transposed ? t(k, i) : t(i, k)) * b(k, j);
      }
      if (!unit) b(i, j) /= t(i, i);
    }
  }
}

inline void solve(Matrix lu, const int* pivots, Matrix b) {
  for (int k = 0; k < lu.rows; k++) b.exchange(k, pivots[k] - 1);
  substitute(lu, false, false, true, b);
  substitute(lu, true, false, false, b);
}

inline int invert(Matrix lu, const int* pivots, Matrix inverse) {
  for (int j = 0; j < lu.rows; j++) {
    for (int i = 0; i < lu.rows; i++) inverse(i, j) = i == j;
  }
  solve(lu, pivots, inverse);
  return zero_on_diagonal(lu);
}

}  // namespace plain_solvers
