package dev.batchgemm.kernels.internal.factor.cpu;

/** The cubic steps of the solvers, in place on dense column-major matrices of n rows. */
interface SolverSteps {
  /** Gives L and U, and in {@code pivots[k]} the row that step k exchanged with row k. */
  void eliminate(int n, double[] a, int[] pivots);

  /** Gives L in the lower triangle. Returns false if it needs the root of 0 or less. */
  boolean cholesky(int n, double[] a);

  /** Solves for the r columns of b, with the triangle of t that the flags name or its transpose. */
  void substitute(int n, double[] t, int flags, boolean transposed, int r, double[] b);
}
