package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import org.jspecify.annotations.Nullable;

/** Chooses between our kernels and cuBLAS, from the problem's numbers alone. */
record Router(Gpu.Traits gpu, CudaSettings settings) {
  /** A k up to this many times the size limit still counts as small: C sets the parallel work. */
  private static final int DEPTH_FACTOR = 8;

  /** A plan and the reason for it. */
  record Choice(GpuWork plan, String reason) {
    Route route() {
      return new Route(plan.engine(), reason + "; " + plan.describe());
    }
  }

  /** Plans a problem that is not empty. */
  Choice choose(GemmProblem problem, @Nullable DeviceFactors factors) {
    String reason;
    if (problem.onlyScales()) {
      reason = "C is only scaled";
    } else if (isSmall(problem)) {
      reason = "within " + CudaSettings.MAX_SIZE;
    } else {
      CublasPlan cublas = CublasPlan.of(problem, gpu);
      if (cublas.obstacle() != null) {
        reason = "cuBLAS lacks " + cublas.obstacle();
      } else if (cublas.problem().terms() > 1) {
        reason = "cuBLAS would need a call for each term";
      } else {
        return new Choice(cublas, "beyond " + CudaSettings.MAX_SIZE);
      }
    }
    return new Choice(Launch.of(problem, factors, gpu, settings), reason);
  }

  private boolean isSmall(GemmProblem problem) {
    return Math.max(problem.m(), problem.n()) <= settings.maxSize()
        && problem.k() <= (long) DEPTH_FACTOR * settings.maxSize();
  }
}
