package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.FactorWalk;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Chooses a factor problem's engine on a GPU: our kernel, cuBLAS, or the host. */
public final class CudaFactor {
  private CudaFactor() {}

  /** Returns what will run for a problem. */
  public static Plan plan(CudaDevice device, FactorProblem problem) {
    FactorShape shape = problem.shape();
    int most = Math.min(FactorSpec.MOST_SIZE, device.settings().maxSize());
    if (shape.size() > most || shape.m() == 0 || shape.n() == 0) {
      return elsewhere(device, problem, "our kernels take sizes 1 to " + most);
    }
    FactorWalk walk = FactorWalk.of(problem, FactorSpec.MOST_SIDES);
    FactorSpec spec = FactorSpec.of(problem.routine(), problem.type(), walk.problem().shape());
    return new UnlessDefective(
        device,
        problem,
        spec,
        new FactorLaunch(device, spec, walk),
        defect -> elsewhere(device, problem, "our kernel is unusable: " + defect));
  }

  private static Plan elsewhere(CudaDevice device, FactorProblem problem, String why) {
    if (problem.shape().n() == 0 || !CublasFactor.ROUTINES.contains(problem.routine())) {
      return new ThroughHost(device, problem, why);
    }
    CublasFactor cublas = new CublasFactor(device, problem, why);
    if (!cublas.fits()) {
      return new ThroughHost(device, problem, why + ", and cuBLAS lacks sizes beyond 32 bits");
    }
    return new UnlessDefective(
        device,
        problem,
        new AroundCublas(),
        cublas,
        defect -> new ThroughHost(device, problem, why + ", and cuBLAS is unusable: " + defect));
  }

  /** A plan that needs a kernel, and what takes its place if that is unusable. */
  private record UnlessDefective(
      CudaDevice device,
      FactorProblem problem,
      KernelSpec kernel,
      Plan first,
      Function<String, Plan> second)
      implements Plan {
    @Override
    public Route route() {
      return given(device.knownDefect(kernel)).route();
    }

    @Override
    public List<String> copies() {
      return given(device.knownDefect(kernel)).copies();
    }

    @Override
    public void run() {
      given(Axis.count(problem.axes()) == 0 ? null : device.prepare(kernel)).run();
    }

    private Plan given(@Nullable CudaException defect) {
      return defect == null ? first : second.apply(String.valueOf(defect.getMessage()));
    }
  }
}
