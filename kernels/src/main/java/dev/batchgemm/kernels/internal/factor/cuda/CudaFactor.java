package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.FactorWalk;

/** Chooses a factor problem's engine on a GPU, by nothing but the shape of one matrix. */
public final class CudaFactor {
  private CudaFactor() {}

  /** Returns what will run for a problem. */
  public static Plan plan(CudaDevice device, FactorProblem problem) {
    FactorShape shape = problem.shape();
    int most = Math.min(FactorSpec.MOST_SIZE, device.settings().maxSize());
    if (shape.size() > most || shape.m() == 0 || shape.n() == 0) {
      return new ThroughHost(device, problem, "our kernels take sizes 1 to " + most);
    }
    FactorWalk walk = FactorWalk.of(problem, FactorSpec.MOST_SIDES);
    FactorSpec spec = FactorSpec.of(problem.routine(), problem.type(), walk.problem().shape());
    Plan ours = new FactorLaunch(device, spec, walk);
    return new Plan() {
      @Override
      public Route route() {
        CudaException defect = device.knownDefect(spec);
        return (defect == null ? ours : fallback(defect)).route();
      }

      @Override
      public void run() {
        CudaException defect = walk.count() == 0 ? null : device.prepare(spec);
        (defect == null ? ours : fallback(defect)).run();
      }

      private Plan fallback(CudaException defect) {
        return new ThroughHost(device, problem, "our kernel is unusable: " + defect.getMessage());
      }
    };
  }
}
