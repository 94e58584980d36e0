package dev.batchgemm.kernels.internal.factor.cpu;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dgetrf2_work;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dpotrf2_work;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLeft;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNonUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUpper;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dtrsm;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas;
import org.slf4j.LoggerFactory;

/**
 * The solvers' steps by the LAPACK in ND4J's OpenBLAS, which brings its own threads. LAPACK's
 * recursive routines are used, as OpenBLAS's own need more stack than a Java thread may have. What
 * LAPACK would treat otherwise than our kernels do goes to the plain loops.
 */
final class Lapack implements SolverSteps {
  private final SolverSteps plain = new PlainSteps();

  /** Returns whether the library is here, and warns once if it is not. */
  static boolean isLoaded() {
    return Library.IS_LOADED;
  }

  @Override
  public void eliminate(int n, double[] a, int[] pivots) {
    if (!isFinite(a)) {
      plain.eliminate(n, a, pivots);
      return;
    }
    LAPACKE_dgetrf2_work(LAPACK_COL_MAJOR, n, n, a, n, pivots);
    for (int k = 0; k < n; k++) {
      pivots[k]--;
    }
  }

  @Override
  public boolean cholesky(int n, double[] a) {
    return isFinite(a)
        ? LAPACKE_dpotrf2_work(LAPACK_COL_MAJOR, (byte) 'L', n, a, n) == 0
        : plain.cholesky(n, a);
  }

  @Override
  public void substitute(int n, double[] t, int flags, boolean transposed, int r, double[] b) {
    for (int k = 0; k < n; k++) {
      // OpenBLAS multiplies by the diagonal's reciprocals.
      if (Math.abs(t[k + k * n]) < Double.MIN_NORMAL) {
        plain.substitute(n, t, flags, transposed, r, b);
        return;
      }
    }
    cblas_dtrsm(
        CblasColMajor,
        CblasLeft,
        (flags & FactorRoutine.UPPER) != 0 ? CblasUpper : CblasLower,
        transposed ? CblasTrans : CblasNoTrans,
        (flags & FactorRoutine.UNIT_DIAGONAL) != 0 ? CblasUnit : CblasNonUnit,
        n,
        r,
        1,
        t,
        n,
        b,
        n);
  }

  private static boolean isFinite(double[] a) {
    for (double entry : a) {
      if (!Double.isFinite(entry)) {
        return false;
      }
    }
    return true;
  }

  /** Loaded by the first large problem. */
  private static final class Library {
    static final boolean IS_LOADED = load();

    private static boolean load() {
      try {
        Loader.load(openblas.class);
        return true;
      } catch (LinkageError e) {
        LoggerFactory.getLogger(Lapack.class)
            .warn(
                "LAPACK did not load, so large matrices are factored in plain Java. Add"
                    + " nd4j-native, or org.bytedeco:openblas with the classifier {}. Cause: {}",
                Loader.getPlatform(),
                e.toString());
        return false;
      }
    }
  }
}
