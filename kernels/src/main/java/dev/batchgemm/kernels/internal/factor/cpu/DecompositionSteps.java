package dev.batchgemm.kernels.internal.factor.cpu;

/**
 * The decompositions of one column-major matrix, which is not empty, is finite and has no entry far
 * above 1. They overwrite it. The length of a result says whether it is thin or full, and one of
 * length 0 is not wanted.
 */
interface DecompositionSteps {
  /** Takes a whole symmetric matrix, and returns whether the iteration converged. */
  boolean eigen(int n, double[] a, double[] values, double[] vectors);

  /** Returns whether the iteration converged. */
  boolean svd(int m, int n, double[] a, double[] u, double[] s, double[] vt);

  /** Writes Q, and leaves R in the upper triangle of {@code a}. */
  void qr(int m, int n, double[] a, double[] q);
}
