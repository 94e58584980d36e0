package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import org.jspecify.annotations.Nullable;

/** What will run for a product on a GPU: one of our kernels, cuBLAS, or nothing. */
public final class CudaGemmPlan implements Plan {
  /** A k up to this many times the size limit still counts as small: C sets the parallel work. */
  private static final int DEPTH_FACTOR = 8;

  private final CudaDevice device;
  private final GemmProblem problem;
  private final @Nullable DeviceFactors factors;
  private final @Nullable GpuWork work;
  private final String reason;

  private CudaGemmPlan(
      CudaDevice device,
      GemmProblem problem,
      @Nullable DeviceFactors factors,
      @Nullable GpuWork work,
      String reason) {
    this.device = device;
    this.problem = problem;
    this.factors = factors;
    this.work = work;
    this.reason = reason;
  }

  /** Plans a problem whose factors, if these are given, lie on the device; its own must be 1. */
  public static CudaGemmPlan of(
      CudaDevice device, GemmProblem problem, @Nullable DeviceFactors factors) {
    if (problem.isEmpty() || (factors == null && problem.onlyScales() && problem.beta().isOne())) {
      return new CudaGemmPlan(
          device, problem, factors, null, "C does not change, so nothing is launched");
    }
    String reason;
    if (problem.onlyScales()) {
      reason = "C is only scaled";
    } else if (isSmall(problem, device.settings().maxSize())) {
      reason = "within " + CudaSettings.MAX_SIZE;
    } else {
      CublasPlan cublas = CublasPlan.of(problem, device.gpu().traits());
      if (cublas.obstacle() != null) {
        reason = "cuBLAS lacks " + cublas.obstacle();
      } else if (cublas.problem().terms() > 1) {
        reason = "cuBLAS would need a call for each term";
      } else {
        return new CudaGemmPlan(
            device, problem, factors, cublas, "beyond " + CudaSettings.MAX_SIZE);
      }
    }
    GemmLaunch ours =
        GemmLaunch.of(problem, factors, device.settings().method(), device.sizesVary());
    CudaGemmPlan plan = new CudaGemmPlan(device, problem, factors, ours, reason);
    CudaException defect = device.knownDefect(ours.spec());
    return defect == null ? plan : plan.onCublas(defect);
  }

  @Override
  public Route route() {
    return work == null
        ? new Route("cuda", reason)
        : new Route(work.engine(), reason + "; " + work.describe(device));
  }

  @Override
  public void run() {
    if (work == null) {
      return;
    }
    if (factors != null && (problem.onlyScales() || work instanceof CublasPlan)) {
      // cuBLAS could read them there, but does not promise to leave A and B unread for alpha = 0.
      of(device, factors.download(problem, device), null).run();
      return;
    }
    CudaException defect = work instanceof GemmLaunch ours ? device.prepare(ours.spec()) : null;
    if (defect == null) {
      work.run(device);
    } else {
      onCublas(defect).run();
    }
  }

  private static boolean isSmall(GemmProblem problem, long maxSize) {
    return Math.max(problem.m(), problem.n()) <= maxSize && problem.k() <= DEPTH_FACTOR * maxSize;
  }

  private CudaGemmPlan onCublas(CudaException defect) {
    CublasPlan cublas = CublasPlan.of(problem, device.gpu().traits());
    String unusable = "our kernel is unusable: " + defect.getMessage();
    if (cublas.obstacle() != null) {
      throw new CudaException("cuBLAS lacks " + cublas.obstacle() + ", and " + unusable, defect);
    }
    return new CudaGemmPlan(device, problem, factors, cublas, unusable);
  }
}
