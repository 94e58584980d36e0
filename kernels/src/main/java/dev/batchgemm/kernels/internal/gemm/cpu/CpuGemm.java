package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;

/** Chooses a product's engine on the CPU. */
public final class CpuGemm {
  /** Plain Java loses to OpenBLAS as soon as a product outweighs the call. */
  private static final long JAVA_OPENBLAS_SIZE = 24;

  private CpuGemm() {}

  /** Returns the size that m, n and k must all reach for a problem to go to OpenBLAS. */
  public static long openBlasSize(CpuEngine engine) {
    return switch (engine) {
      case JAVA -> JAVA_OPENBLAS_SIZE;
      case PORTABLE -> NativeGemm.PORTABLE_OPENBLAS_SIZE;
      default -> NativeGemm.OPENBLAS_SIZE;
    };
  }

  /** Returns whether any problem goes to OpenBLAS: it must be here, with vectors as wide. */
  public static boolean usesOpenBlas(CpuEngine engine) {
    return OpenBlasGemm.canBeat(engine);
  }

  /** Returns what will run for a problem. */
  public static Plan plan(CpuDevice device, GemmProblem problem) {
    CpuEngine engine = device.engine();
    long size = openBlasSize(engine);
    boolean large = Math.min(problem.m(), Math.min(problem.n(), problem.k())) >= size;
    boolean takes = large && OpenBlasGemm.takes(problem);
    boolean openBlas = takes && usesOpenBlas(engine);
    return new Plan() {
      @Override
      public Route route() {
        if (problem.isEmpty()) {
          return new Route(engine.label(), "the result is empty");
        }
        if (openBlas) {
          return new Route("openblas", "m, n and k are all at least " + size);
        }
        String why = "OpenBLAS cannot take this type, layout or sum";
        if (!large) {
          why = "m, n or k is below " + size;
        } else if (takes) {
          why = "OpenBLAS is missing, or has narrower vectors on this processor";
        }
        String plan =
            engine == CpuEngine.JAVA ? "plain loops" : NativeGemm.describe(device, problem);
        return new Route(engine.label(), why + "; " + plan);
      }

      @Override
      public void run() {
        if (openBlas) {
          OpenBlasGemm.run(problem);
        } else if (engine == CpuEngine.JAVA) {
          JavaGemm.run(problem);
        } else {
          NativeGemm.run(device, problem);
        }
      }
    };
  }
}
