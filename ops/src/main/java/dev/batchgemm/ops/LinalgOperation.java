package dev.batchgemm.ops;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;

/** Names a method of {@link BatchLinalg} for {@link BatchLinalg#explain}. */
public enum LinalgOperation {
  /** Of A and B. */
  SOLVE(FactorRoutine.SOLVE),
  /** Of A and B, for any triangle. */
  SOLVE_TRIANGULAR(FactorRoutine.TRIANGULAR_SOLVE),
  /** Of A. */
  INVERSE(FactorRoutine.INVERSE),
  /** Of A. */
  DETERMINANT(FactorRoutine.DETERMINANT),
  /** Of A. */
  LOG_DETERMINANT(FactorRoutine.LOG_DETERMINANT),
  /** Of A. */
  LU(FactorRoutine.LU),
  /** Of the factors, the permutation and B. */
  LU_SOLVE(FactorRoutine.LU_SOLVE),
  /** Of A. */
  CHOLESKY(FactorRoutine.CHOLESKY),
  /** Of L and B. */
  CHOLESKY_SOLVE(FactorRoutine.CHOLESKY_SOLVE);

  private final FactorRoutine routine;

  LinalgOperation(FactorRoutine routine) {
    this.routine = routine;
  }

  FactorRoutine routine() {
    return routine;
  }
}
