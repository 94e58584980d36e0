package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorShape;

/** Chooses a factor problem's engine on the CPU, by nothing but the shape of one matrix. */
public final class CpuFactor {
  /** Beyond this, a group of matrices outgrows L2, and LAPACK's blocking wins (solvers). */
  public static final long MOST_KERNEL_SIZE = 64;

  /** Plain Java loses to LAPACK as soon as a matrix outweighs the call. */
  private static final long MOST_JAVA_SIZE = 33;

  private CpuFactor() {}

  /** Returns what will run for a problem. */
  public static Plan plan(CpuDevice device, FactorProblem problem) {
    FactorShape shape = problem.shape();
    if (device.engine() == CpuEngine.JAVA || shape.m() == 0 || shape.n() == 0) {
      return withoutKernels(problem);
    }
    return shape.size() <= MOST_KERNEL_SIZE
        ? new NativeFactor(device, problem)
        : large(problem, MOST_KERNEL_SIZE);
  }

  /** Returns the plan of plain Java or LAPACK, which need no native code of ours. */
  public static Plan withoutKernels(FactorProblem problem) {
    FactorShape shape = problem.shape();
    if (shape.m() == 0 || shape.n() == 0) {
      return inJava(problem, "the matrices are empty");
    }
    return shape.size() <= MOST_JAVA_SIZE
        ? inJava(problem, "the size is at most " + MOST_JAVA_SIZE)
        : large(problem, MOST_JAVA_SIZE);
  }

  /** Returns the reference, at any size. */
  public static Plan inJava(FactorProblem problem, String why) {
    return new HostFactor(problem, false, new Route("java", why + "; plain loops in double"));
  }

  private static Plan large(FactorProblem problem, long limit) {
    String why = "the size is above " + limit;
    return Lapack.isLoaded()
        ? new HostFactor(problem, true, new Route("lapack", why + "; one at a time, in double"))
        : inJava(problem, why + ", but LAPACK is missing");
  }
}
