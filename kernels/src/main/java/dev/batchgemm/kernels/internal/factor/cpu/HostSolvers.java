package dev.batchgemm.kernels.internal.factor.cpu;

import static dev.batchgemm.kernels.MatrixStatus.GOOD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.HALF_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LENIENT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UNIT_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UPPER;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.ZERO_DIAGONAL;

import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import java.util.Arrays;

/** The solvers' {@link HostBody}s, which follow the rules of the kernels' bodies. */
final class HostSolvers {
  private final FactorShape shape;
  private final SolverSteps steps;
  private final int n;
  private final int r;
  private final int[] pivots;
  private final double[] order;

  /** What the last matrix was multiplied by, before it was eliminated. */
  private double scale = 1;

  /** Its determinant is {@code fraction * 2^exponent}. */
  private double fraction;

  private int exponent;

  HostSolvers(FactorShape shape, SolverSteps steps) {
    this.shape = shape;
    this.steps = steps;
    this.n = (int) shape.n();
    this.r = (int) shape.r();
    this.pivots = new int[n];
    this.order = new double[n];
  }

  /** Returns the power of two that keeps a matrix with entries up to this large within range. */
  static double safeScale(double largest) {
    return largest < 0x1p-512 ? 0x1p512 : largest > 0x1p1016 ? 0x1p-8 : 1;
  }

  HostBody solve(double[] a, double[] b, double[] x) {
    HostBody factors = () -> eliminate(a);
    return factors.then(() -> solve(a, order, b, r, x));
  }

  HostBody luSolve(double[] lu, double[] permutation, double[] b, double[] x) {
    HostBody check = () -> diagonalStatus(lu);
    return check.then(() -> solve(lu, permutation, b, r, x));
  }

  HostBody triangularSolve(double[] t, double[] b, double[] x) {
    HostBody check =
        () -> (shape.flags() & (UNIT_DIAGONAL | LENIENT)) != 0 ? GOOD : diagonalStatus(t);
    return check.then(() -> steps.substitute(n, t, shape.flags(), false, r, copy(b, x)));
  }

  HostBody choleskySolve(double[] l, double[] b, double[] x) {
    HostBody check = () -> diagonalStatus(l);
    return check.then(
        () -> {
          steps.substitute(n, l, 0, false, r, copy(b, x));
          steps.substitute(n, l, 0, true, r, x);
        });
  }

  MatrixStatus inverse(double[] a, double[] x) {
    MatrixStatus status = eliminate(a);
    if (status == GOOD) {
      Arrays.fill(x, 0);
      for (int i = 0; i < n; i++) {
        x[i + n * (int) order[i]] = scale;
      }
      substituteTwice(a, n, x);
    }
    return status;
  }

  MatrixStatus determinant(double[] a, double[] value) {
    multiplyPivots(a);
    value[0] = Math.scalb(fraction, exponent);
    return GOOD;
  }

  MatrixStatus logDeterminant(double[] a, double[] sign, double[] logarithm) {
    multiplyPivots(a);
    sign[0] = Math.signum(fraction);
    // Near 1, the two terms would cancel.
    logarithm[0] =
        Math.abs(exponent) < 2
            ? Math.log(Math.abs(Math.scalb(fraction, exponent)))
            : Math.log(Math.abs(fraction)) + exponent * Math.log(2);
    return GOOD;
  }

  MatrixStatus lu(double[] a, double[] lu, double[] permutation) {
    eliminate(copy(a, lu));
    copy(order, permutation);
    for (int j = 0; j < n; j++) {
      for (int i = 0; i <= j; i++) {
        lu[i + j * n] /= scale;
      }
    }
    return GOOD;
  }

  MatrixStatus cholesky(double[] a, double[] l) {
    boolean isSymmetric = shape.tolerance() == 0 || isSymmetric(a);
    double largest = 0;
    for (int i = 0; i < n; i++) {
      largest = a[i + i * n] > largest ? a[i + i * n] : largest;
    }
    double factor = safeScale(largest);
    copyTriangle(a, 0, l);
    multiply(l, factor);
    boolean isDefinite = isSymmetric && steps.cholesky(n, l);
    multiply(l, 1 / Math.sqrt(factor));
    if (!isSymmetric) {
      return MatrixStatus.NOT_SYMMETRIC;
    }
    return isDefinite ? GOOD : MatrixStatus.NOT_POSITIVE_DEFINITE;
  }

  MatrixStatus choleskyLogDeterminant(double[] a, double[] logarithm) {
    MatrixStatus status = cholesky(a, a);
    logarithm[0] = 0;
    for (int i = 0; i < n; i++) {
      logarithm[0] += 2 * Math.log(a[i + i * n]);
    }
    return status;
  }

  MatrixStatus triangle(double[] a, double[] t) {
    copyTriangle(a, shape.flags(), t);
    return GOOD;
  }

  private void copyTriangle(double[] a, int flags, double[] t) {
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        t[i + j * n] = ((flags & UPPER) != 0 ? i <= j : i >= j) ? a[i + j * n] : 0;
      }
      if ((flags & (UNIT_DIAGONAL | ZERO_DIAGONAL)) != 0) {
        t[j + j * n] = (flags & UNIT_DIAGONAL) != 0 ? 1 : 0;
      } else if ((flags & HALF_DIAGONAL) != 0) {
        t[j + j * n] /= 2;
      }
    }
  }

  private MatrixStatus eliminate(double[] a) {
    double largest = 0;
    for (double entry : a) {
      largest = Math.abs(entry) > largest ? Math.abs(entry) : largest;
    }
    scale = safeScale(largest);
    multiply(a, scale);
    steps.eliminate(n, a, pivots);
    Arrays.setAll(order, i -> i);
    for (int k = 0; k < n; k++) {
      double row = order[k];
      order[k] = order[pivots[k]];
      order[pivots[k]] = row;
    }
    return diagonalStatus(a);
  }

  private void solve(double[] lu, double[] permutation, double[] b, int columns, double[] x) {
    for (int j = 0; j < columns; j++) {
      for (int i = 0; i < n; i++) {
        int row = (int) permutation[i];
        x[i + j * n] = row >= 0 && row < n ? scale * b[row + j * n] : Double.NaN;
      }
    }
    substituteTwice(lu, columns, x);
  }

  private void substituteTwice(double[] lu, int columns, double[] x) {
    steps.substitute(n, lu, UNIT_DIAGONAL, false, columns, x);
    steps.substitute(n, lu, UPPER, false, columns, x);
  }

  private void multiplyPivots(double[] a) {
    eliminate(a);
    fraction = 1;
    exponent = -n * Math.getExponent(scale);
    for (int k = 0; k < n; k++) {
      int own = Math.getExponent(a[k + k * n]);
      fraction *= Math.scalb(pivots[k] == k ? a[k + k * n] : -a[k + k * n], -own);
      int carry = Math.getExponent(fraction);
      fraction = Math.scalb(fraction, -carry) + 0.0; // A singular matrix has no sign.
      exponent += own + carry;
    }
  }

  private MatrixStatus diagonalStatus(double[] t) {
    boolean hasZero = false;
    for (int i = 0; i < n; i++) {
      if (Double.isNaN(t[i + i * n])) {
        return GOOD;
      }
      hasZero |= t[i + i * n] == 0 && (i < n - 1 || (shape.flags() & LENIENT) == 0);
    }
    return hasZero ? MatrixStatus.SINGULAR : GOOD;
  }

  private boolean isSymmetric(double[] a) {
    for (int j = 0; j < n; j++) {
      for (int i = j + 1; i < n; i++) {
        double bound =
            shape.tolerance() * Math.abs(a[i + i * n]) + shape.tolerance() * Math.abs(a[j + j * n]);
        if (Math.abs(a[i + j * n] - a[j + i * n]) > Math.max(bound, 1e-6)) {
          return false;
        }
      }
    }
    return true;
  }

  private static void multiply(double[] a, double factor) {
    for (int i = 0; factor != 1 && i < a.length; i++) {
      a[i] *= factor;
    }
  }

  private static double[] copy(double[] from, double[] to) {
    System.arraycopy(from, 0, to, 0, from.length);
    return to;
  }
}
