package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;

/** The table of the routines' bodies in Java and by LAPACK. */
final class HostBodies {
  private HostBodies() {}

  /** Returns a routine's body on the arrays x, one for each slot. */
  static HostBody of(FactorRoutine routine, FactorShape shape, double[][] x, boolean byLapack) {
    HostSolvers solvers = new HostSolvers(shape, byLapack ? new Lapack() : new PlainSteps());
    return switch (routine) {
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
    };
  }
}
