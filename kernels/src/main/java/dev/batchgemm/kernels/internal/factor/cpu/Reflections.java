package dev.batchgemm.kernels.internal.factor.cpu;

import java.util.Arrays;

/** Householder's QR in plain loops, on scaled column-major matrices. */
final class Reflections {
  /** A sum of squares below this may have lost digits, and is nothing beside the matrix. */
  private static final double NEGLIGIBLE = 0x1p-970;

  private Reflections() {}

  /**
   * Writes Q, and leaves R in the upper triangle of {@code a}.
   *
   * @param signsOfDiagonal whether R's signs follow A's diagonal, or else are LAPACK's
   */
  static void triangularise(int m, int n, double[] a, double[] q, boolean signsOfDiagonal) {
    double[] tau = new double[Math.min(n, m - 1)];
    Arrays.setAll(tau, j -> a[j + j * m]);
    for (int j = 0; j < tau.length; j++) {
      int top = j + j * m;
      double head = a[top];
      double tail = dot(m - j - 1, a, top + 1, a, top + 1);
      double norm = Math.sqrt(head * head + tail);
      double beta = (signsOfDiagonal ? tau[j] : -head) > 0 ? norm : -norm;
      tau[j] = 0;
      if (tail > NEGLIGIBLE || (signsOfDiagonal && -head * beta > NEGLIGIBLE)) {
        double pivot = head * beta > 0 ? -tail / (head + beta) : head - beta;
        for (int i = 1; i < m - j; i++) {
          a[top + i] /= pivot;
        }
        a[top] = beta;
        tau[j] = -pivot / beta;
        reflect(m, a, j, tau[j], a, j + 1);
      }
    }
    setIdentity(m, q);
    for (int j = tau.length - 1; j >= 0; j--) {
      reflect(m, a, j, tau[j], q, j);
    }
  }

  /** Makes a matrix with no more columns than rows the identity. */
  static void setIdentity(int rows, double[] x) {
    Arrays.fill(x, 0);
    for (long at = 0; at < x.length; at += rows + 1) {
      x[(int) at] = 1;
    }
  }

  static double dot(int count, double[] x, int xStart, double[] y, int yStart) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += x[xStart + i] * y[yStart + i];
    }
    return sum;
  }

  /** Applies the reflection in column j of {@code a} to the columns of x, from one on. */
  private static void reflect(int m, double[] a, int j, double tau, double[] x, int from) {
    int top = j + j * m;
    for (int column = from; column < x.length / m; column++) {
      int at = j + column * m;
      double along = tau * (x[at] + dot(m - j - 1, a, top + 1, x, at + 1));
      x[at] -= along;
      for (int i = 1; i < m - j; i++) {
        x[at + i] -= along * a[top + i];
      }
    }
  }
}
