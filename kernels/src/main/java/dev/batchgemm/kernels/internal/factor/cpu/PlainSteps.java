package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;

/** The reference: the solvers' steps as plain loops. */
final class PlainSteps implements SolverSteps {
  @Override
  public void eliminate(int n, double[] a, int[] pivots) {
    for (int k = 0; k < n; k++) {
      int pivot = k;
      for (int i = k + 1; i < n; i++) {
        pivot = Math.abs(a[i + k * n]) > Math.abs(a[pivot + k * n]) ? i : pivot;
      }
      pivots[k] = pivot;
      for (int j = 0; j < n; j++) {
        double top = a[k + j * n];
        a[k + j * n] = a[pivot + j * n];
        a[pivot + j * n] = top;
      }
      double divisor = a[k + k * n] == 0 ? 1 : a[k + k * n];
      for (int i = k + 1; i < n; i++) {
        a[i + k * n] /= divisor;
      }
      for (int j = k + 1; j < n; j++) {
        subtract(a, j * n, a, k * n, a[k + j * n], k + 1, n);
      }
    }
  }

  @Override
  public boolean cholesky(int n, double[] a) {
    for (int j = 0; j < n; j++) {
      for (int k = 0; k < j; k++) {
        subtract(a, j * n, a, k * n, a[j + k * n], j, n);
      }
      if (a[j + j * n] <= 0) {
        return false;
      }
      a[j + j * n] = Math.sqrt(a[j + j * n]);
      for (int i = j + 1; i < n; i++) {
        a[i + j * n] /= a[j + j * n];
      }
    }
    return true;
  }

  @Override
  public void substitute(int n, double[] t, int flags, boolean transposed, int r, double[] b) {
    boolean upper = (flags & FactorRoutine.UPPER) != 0;
    boolean unit = (flags & FactorRoutine.UNIT_DIAGONAL) != 0;
    for (int x = 0; x < n * r; x += n) {
      for (int step = 0; step < n; step++) {
        int k = upper == transposed ? step : n - 1 - step;
        int from = upper ? 0 : k + 1;
        int to = upper ? k : n;
        for (int i = from; transposed && i < to; i++) {
          b[x + k] -= t[i + k * n] * b[x + i];
        }
        b[x + k] /= unit ? 1 : t[k + k * n];
        if (!transposed) {
          subtract(b, x, t, k * n, b[x + k], from, to);
        }
      }
    }
  }

  /** Subtracts a multiple of one column from another, in a range of rows. */
  private static void subtract(
      double[] y, int yStart, double[] x, int xStart, double factor, int from, int to) {
    for (int i = from; i < to; i++) {
      y[yStart + i] -= factor * x[xStart + i];
    }
  }
}
