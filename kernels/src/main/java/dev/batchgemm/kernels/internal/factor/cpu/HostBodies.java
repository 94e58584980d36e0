package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorShape;

/** The table of the routines' bodies in Java and by LAPACK. */
final class HostBodies {
  private static final double[] UNWANTED = {};

  private HostBodies() {}

  /** Returns a routine's body on the arrays x, one for each slot. */
  static HostBody of(FactorProblem problem, double[][] x, boolean byLapack) {
    FactorShape shape = problem.shape();
    HostSolvers solvers = new HostSolvers(shape, byLapack ? new Lapack() : new PlainSteps());
    HostDecompositions decompositions =
        new HostDecompositions(
            shape, byLapack ? new LapackDecompositions() : new PlainDecompositions(shape.flags()));
    return switch (problem.routine()) {
      case SOLVE -> solvers.solve(x[0], x[1], x[2]);
      case TRIANGULAR_SOLVE -> solvers.triangularSolve(x[0], x[1], x[2]);
      case INVERSE -> () -> solvers.inverse(x[0], x[1]);
      case DETERMINANT -> () -> solvers.determinant(x[0], x[1]);
      case LOG_DETERMINANT -> () -> solvers.logDeterminant(x[0], x[1], x[2]);
      case LU -> () -> solvers.lu(x[0], x[1], x[2]);
      case LU_SOLVE -> solvers.luSolve(x[0], x[1], x[2], x[3]);
      case CHOLESKY -> () -> solvers.cholesky(x[0], x[1]);
      case CHOLESKY_SOLVE -> solvers.choleskySolve(x[0], x[1], x[2]);
      case CHOLESKY_LOG_DETERMINANT -> () -> solvers.choleskyLogDeterminant(x[0], x[1]);
      case TRIANGLE -> () -> solvers.triangle(x[0], x[1]);
      case SYMMETRIC_EIGENVALUES -> () -> decompositions.eigen(x[0], x[1], UNWANTED);
      case SYMMETRIC_EIGEN -> () -> decompositions.eigen(x[0], x[1], x[2]);
      case SINGULAR_VALUES -> () -> decompositions.svd(x[0], UNWANTED, x[1], UNWANTED);
      case SVD, FULL_SVD -> () -> decompositions.svd(x[0], x[1], x[2], x[3]);
      case QR, FULL_QR -> () -> decompositions.qr(x[0], x[1], x[2]);
      case LEAST_SQUARES -> new HostLeastSquares(problem, decompositions, x[0], x[1], x[2]);
      case GAP_QUOTIENTS -> () -> HostQuotients.ofGaps(x[0], x[1], x[2], x[3], x[4]);
      case COLUMN_QUOTIENTS -> () -> HostQuotients.ofColumns(x[0], x[1], x[2]);
    };
  }
}
