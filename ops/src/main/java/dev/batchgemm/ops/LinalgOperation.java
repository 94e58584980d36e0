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
  CHOLESKY_SOLVE(FactorRoutine.CHOLESKY_SOLVE),
  /** Of A. */
  SYMMETRIC_EIGENVALUES(FactorRoutine.SYMMETRIC_EIGENVALUES),
  /** Of A. */
  SYMMETRIC_EIGEN(FactorRoutine.SYMMETRIC_EIGEN),
  /** Of A. */
  SINGULAR_VALUES(FactorRoutine.SINGULAR_VALUES),
  /** Of A. */
  SVD(FactorRoutine.SVD),
  /** Of A. */
  FULL_SVD(FactorRoutine.FULL_SVD),
  /** Of A. */
  QR(FactorRoutine.QR),
  /** Of A. */
  FULL_QR(FactorRoutine.FULL_QR),
  /** Of A and B. */
  LEAST_SQUARES(FactorRoutine.LEAST_SQUARES);

  private final FactorRoutine routine;

  LinalgOperation(FactorRoutine routine) {
    this.routine = routine;
  }

  FactorRoutine routine() {
    return routine;
  }
}
