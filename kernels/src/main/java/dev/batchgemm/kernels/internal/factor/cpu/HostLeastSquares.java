package dev.batchgemm.kernels.internal.factor.cpu;

import static dev.batchgemm.kernels.internal.factor.cpu.HostDecompositions.normalise;
import static dev.batchgemm.kernels.internal.factor.cpu.Reflections.dot;

import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import java.util.Arrays;

/** Least squares from the SVD, with the rules of {@code least_squares.h} for what counts as 0. */
final class HostLeastSquares implements HostBody {
  private final HostDecompositions decompositions;
  private final int m;
  private final int n;
  private final int k;
  private final boolean isRidge;
  private final double tolerance;

  /** That of the type in which the kernels would compute. */
  private final double epsilon;

  private final double[] a;
  private final double[] b;
  private final double[] x;
  private final double[] u;
  private final double[] vt;
  private final double[] weights;

  /** What the last matrix was divided by. */
  private double power;

  HostLeastSquares(
      FactorProblem problem,
      HostDecompositions decompositions,
      double[] a,
      double[] b,
      double[] x) {
    this.decompositions = decompositions;
    this.m = (int) problem.shape().m();
    this.n = (int) problem.shape().n();
    this.k = Math.min(m, n);
    this.isRidge = (problem.shape().flags() & FactorRoutine.RIDGE) != 0;
    this.tolerance = problem.shape().tolerance();
    this.epsilon = problem.type().bytes() == Double.BYTES ? Math.ulp(1.0) : Math.ulp(1f);
    this.a = a;
    this.b = b;
    this.x = x;
    this.u = new double[m * k];
    this.vt = new double[k * n];
    this.weights = new double[k];
  }

  @Override
  public MatrixStatus factor() {
    power = normalise(a, 0, a.length);
    double[] squares = new double[k];
    for (int at = 0; at < a.length; at++) {
      squares[m < n ? at % m : at / m] += a[at] * a[at];
    }
    double[] s = new double[k];
    MatrixStatus status = decompositions.svd(a, u, s, vt);
    double cutoff = isRidge || tolerance == 0 ? epsilon * Math.max(m, n) : tolerance;
    double ridge = isRidge ? tolerance / power / power : 0;
    for (int j = 0; j < k; j++) {
      double reference = isRidge ? uncancelled(squares, j) : s[0];
      boolean counts = s[j] > Math.max(cutoff * reference, epsilon * Math.sqrt(epsilon) * s[0]);
      weights[j] = counts ? s[j] / (s[j] * s[j] + ridge) : 0;
    }
    return status;
  }

  @Override
  public void apply() {
    double[] along = new double[k];
    for (int side = 0; n > 0 && side < x.length / n; side++) {
      int start = side * m;
      double sidePower = normalise(b, start, start + m);
      Arrays.setAll(along, j -> weights[j] * dot(m, u, j * m, b, start));
      int exponent = Math.getExponent(sidePower) - Math.getExponent(power);
      for (int i = 0; i < n; i++) {
        x[i + side * n] = Math.scalb(dot(k, vt, i * k, along, 0), exponent);
      }
    }
  }

  /** Returns what singular value j would be if the vectors with these squares were orthogonal. */
  private double uncancelled(double[] squares, int j) {
    double sum = 0;
    for (int i = 0; i < k; i++) {
      double share = m < n ? u[i + j * m] : vt[j + i * k];
      sum += share * share * squares[i];
    }
    return Math.sqrt(sum);
  }
}
