package dev.batchgemm.kernels.internal.factor.cpu;

import static dev.batchgemm.kernels.internal.factor.cpu.Reflections.dot;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import java.util.Arrays;

/** The decompositions in plain loops, by Jacobi's rotations and Householder's reflections. */
final class PlainDecompositions implements DecompositionSteps {
  private static final int MOST_SWEEPS = 60;
  private static final double EPSILON = 0x1p-52;

  /** Entries and columns below this are let be. */
  private static final double SHORTEST = EPSILON * EPSILON;

  private final int mostSweeps;

  PlainDecompositions(int flags) {
    mostSweeps = (flags & FactorRoutine.ONE_STEP) != 0 ? 1 : MOST_SWEEPS;
  }

  @Override
  public boolean eigen(int n, double[] a, double[] values, double[] vectors) {
    Reflections.setIdentity(n, vectors);
    boolean converged = sweep(n, (p, q) -> clearEntry(n, a, vectors, p, q));
    Arrays.setAll(values, i -> a[i + i * n]);
    sort(values, 1, vectors);
    return converged;
  }

  @Override
  public boolean svd(int m, int n, double[] a, double[] u, double[] s, double[] vt) {
    double[] v = new double[vt.length];
    boolean converged = m >= n ? tallSvd(m, a, u, s, v) : tallSvd(n, transposed(m, a), v, s, u);
    System.arraycopy(transposed(n, v), 0, vt, 0, vt.length);
    return converged;
  }

  @Override
  public void qr(int m, int n, double[] a, double[] q) {
    Reflections.triangularise(m, n, a, q, false);
  }

  /** U is the Q of the rotated columns, which is orthogonal whatever their rank. */
  private boolean tallSvd(int m, double[] w, double[] u, double[] s, double[] v) {
    int n = s.length;
    Reflections.setIdentity(n, v);
    boolean converged = sweep(n, (p, q) -> orthogonalise(m, n, w, v, p, q));
    Arrays.setAll(s, j -> Math.sqrt(dot(m, w, j * m, w, j * m)));
    sort(s, -1, w, v);
    if (u.length > 0) {
      Reflections.triangularise(m, n, w, u, false);
      Arrays.setAll(v, at -> w[at / n * (m + 1)] < 0 ? -v[at] : v[at]);
    }
    return converged;
  }

  private static boolean clearEntry(int n, double[] a, double[] vectors, int p, int q) {
    double alpha = a[p + p * n];
    double beta = a[q + q * n];
    double gamma = a[p + q * n];
    if (Math.abs(gamma) <= EPSILON / 4 * (Math.abs(alpha) + Math.abs(beta)) + SHORTEST) {
      return false;
    }
    double tangent = tangent(alpha, beta, gamma);
    rotate(n, a, p, q, tangent);
    rotate(n, vectors, p, q, tangent);
    a[p + p * n] = alpha - tangent * gamma;
    a[q + q * n] = beta + tangent * gamma;
    a[p + q * n] = 0;
    a[q + p * n] = 0;
    for (int i = 0; i < n; i++) {
      a[p + i * n] = a[i + p * n];
      a[q + i * n] = a[i + q * n];
    }
    return true;
  }

  private static boolean orthogonalise(int m, int n, double[] w, double[] v, int p, int q) {
    double alpha = dot(m, w, p * m, w, p * m);
    double beta = dot(m, w, q * m, w, q * m);
    double gamma = dot(m, w, p * m, w, q * m);
    double noise = (Math.sqrt(m) + 1) * EPSILON;
    if (Math.abs(gamma) <= noise * Math.sqrt(alpha * beta) + SHORTEST * SHORTEST) {
      return false;
    }
    double tangent = tangent(alpha, beta, gamma);
    rotate(m, w, p, q, tangent);
    rotate(n, v, p, q, tangent);
    return true;
  }

  /** Returns whether a whole sweep came to find no pair to rotate. */
  private boolean sweep(int n, PairStep step) {
    boolean rotated = true;
    for (int sweep = 0; sweep < mostSweeps && rotated; sweep++) {
      rotated = false;
      for (int p = 0; p < n; p++) {
        for (int q = p + 1; q < n; q++) {
          rotated |= step.rotates(p, q);
        }
      }
    }
    return !rotated;
  }

  /** Of the lesser angle that makes [[alpha, gamma], [gamma, beta]] diagonal. */
  private static double tangent(double alpha, double beta, double gamma) {
    double halfGap = (beta - alpha) / 2;
    return gamma / (halfGap + Math.copySign(Math.sqrt(halfGap * halfGap + gamma * gamma), halfGap));
  }

  /** Adds a correction to each column, as a cosine that rounds to 1 would lengthen them. */
  private static void rotate(int rows, double[] x, int p, int q, double tangent) {
    double secant = Math.sqrt(1 + tangent * tangent);
    double sine = tangent / secant;
    double halfTangent = tangent / (1 + secant);
    for (int i = 0; x.length > 0 && i < rows; i++) {
      double first = x[i + p * rows];
      double second = x[i + q * rows];
      x[i + p * rows] = first - sine * (second + halfTangent * first);
      x[i + q * rows] = second + sine * (first - halfTangent * second);
    }
  }

  /** Sorts keys, up for a direction of 1 and down for -1, and some matrices' columns with them. */
  private static void sort(double[] keys, int direction, double[]... matrices) {
    for (int p = 0; p < keys.length; p++) {
      int first = p;
      for (int q = p + 1; q < keys.length; q++) {
        first = direction * keys[q] < direction * keys[first] ? q : first;
      }
      exchange(1, keys, p, first);
      for (double[] x : matrices) {
        exchange(x.length / keys.length, x, p, first);
      }
    }
  }

  private static void exchange(int rows, double[] x, int p, int q) {
    for (int i = 0; i < rows; i++) {
      double kept = x[i + p * rows];
      x[i + p * rows] = x[i + q * rows];
      x[i + q * rows] = kept;
    }
  }

  private static double[] transposed(int rows, double[] x) {
    int columns = x.length / rows;
    double[] result = new double[x.length];
    Arrays.setAll(result, at -> x[at / columns + at % columns * rows]);
    return result;
  }

  private interface PairStep {
    boolean rotates(int p, int q);
  }
}
