package dev.batchgemm.kernels.internal.factor.cpu;

import static dev.batchgemm.kernels.MatrixStatus.GOOD;
import static dev.batchgemm.kernels.MatrixStatus.NOT_CONVERGED;

import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import java.util.Arrays;

/**
 * The decompositions' {@link HostBody}s. They scale a matrix for the {@link DecompositionSteps},
 * and keep from those what is empty or not finite.
 */
final class HostDecompositions {
  private final DecompositionSteps steps;
  private final int m;
  private final int n;
  private final int flags;

  HostDecompositions(FactorShape shape, DecompositionSteps steps) {
    this.steps = steps;
    this.m = (int) shape.m();
    this.n = (int) shape.n();
    this.flags = shape.flags();
  }

  /**
   * Divides a range by the power of two that takes its largest entry near 1, and returns that; or
   * NaN, if an entry is not finite.
   */
  static double normalise(double[] x, int from, int to) {
    double largest = 0;
    for (int i = from; i < to; i++) {
      largest = Math.max(largest, Math.abs(x[i]));
    }
    double power =
        Double.isFinite(largest) ? Math.scalb(1.0, Math.getExponent(largest)) : Double.NaN;
    for (int i = from; i < to; i++) {
      x[i] /= power;
    }
    return power;
  }

  MatrixStatus eigen(double[] a, double[] values, double[] vectors) {
    Arrays.setAll(a, at -> at % n < at / n ? a[at / n + at % n * n] : a[at]);
    double power = normalise(a, 0, a.length);
    if (n == 0 || Double.isNaN(power)) {
      return spoil(values, vectors);
    }
    return finish(steps.eigen(n, a, values, vectors), values, power);
  }

  MatrixStatus svd(double[] a, double[] u, double[] s, double[] vt) {
    if (a.length == 0) {
      Reflections.setIdentity(m, u);
      Reflections.setIdentity(n, vt);
      return GOOD;
    }
    double power = normalise(a, 0, a.length);
    return Double.isNaN(power) ? spoil(u, s, vt) : finish(steps.svd(m, n, a, u, s, vt), s, power);
  }

  MatrixStatus qr(double[] a, double[] q, double[] r) {
    if (a.length == 0) {
      Reflections.setIdentity(m, q);
      return GOOD;
    }
    double[] powers = new double[n];
    Arrays.setAll(powers, j -> normalise(a, j * m, (j + 1) * m));
    if (Arrays.stream(powers).anyMatch(Double::isNaN)) {
      return spoil(q, r);
    }
    if ((flags & FactorRoutine.SIGNS_OF_DIAGONAL) != 0) {
      Reflections.triangularise(m, n, a, q, true);
    } else {
      steps.qr(m, n, a, q);
    }
    int rows = r.length / n;
    Arrays.setAll(
        r, at -> at % rows > at / rows ? 0 : a[at % rows + at / rows * m] * powers[at / rows]);
    return GOOD;
  }

  private static MatrixStatus finish(boolean converged, double[] values, double power) {
    Arrays.setAll(values, i -> values[i] * power);
    return converged ? GOOD : NOT_CONVERGED;
  }

  private static MatrixStatus spoil(double[]... results) {
    for (double[] result : results) {
      Arrays.fill(result, Double.NaN);
    }
    return GOOD;
  }
}
