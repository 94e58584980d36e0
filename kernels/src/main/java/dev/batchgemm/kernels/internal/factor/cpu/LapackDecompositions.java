package dev.batchgemm.kernels.internal.factor.cpu;

import static org.bytedeco.openblas.global.openblas.LAPACKE_dgeqrf;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dgesdd;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dorgqr;
import static org.bytedeco.openblas.global.openblas.LAPACKE_dsyevd;
import static org.bytedeco.openblas.global.openblas.LAPACK_COL_MAJOR;

import java.util.Arrays;

/** The decompositions by the LAPACK in ND4J's OpenBLAS, once {@link Lapack#isLoaded}. */
final class LapackDecompositions implements DecompositionSteps {
  @Override
  public boolean eigen(int n, double[] a, double[] values, double[] vectors) {
    byte job = (byte) (vectors.length == 0 ? 'N' : 'V');
    int info = LAPACKE_dsyevd(LAPACK_COL_MAJOR, job, (byte) 'L', n, a, n, values);
    System.arraycopy(a, 0, vectors, 0, vectors.length);
    return checked(info) == 0;
  }

  @Override
  public boolean svd(int m, int n, double[] a, double[] u, double[] s, double[] vt) {
    boolean isThin = u.length / m == s.length && vt.length / n == s.length;
    byte job = (byte) (u.length == 0 ? 'N' : isThin ? 'S' : 'A');
    int ldvt = isThin ? s.length : n;
    return checked(LAPACKE_dgesdd(LAPACK_COL_MAJOR, job, m, n, a, m, s, u, m, vt, ldvt)) == 0;
  }

  @Override
  public void qr(int m, int n, double[] a, double[] q) {
    double[] tau = new double[Math.min(m, n)];
    checked(LAPACKE_dgeqrf(LAPACK_COL_MAJOR, m, n, a, m, tau));
    System.arraycopy(a, 0, q, 0, m * tau.length);
    // LAPACKE looks for NaN even in the columns that it only writes.
    Arrays.fill(q, m * tau.length, q.length, 0);
    checked(LAPACKE_dorgqr(LAPACK_COL_MAJOR, m, q.length / m, tau.length, q, m, tau));
  }

  private static int checked(int info) {
    if (info < 0) {
      throw new IllegalStateException(
          "LAPACK failed with code " + info + "; it may lack memory for its work");
    }
    return info;
  }
}
