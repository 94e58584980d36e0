package dev.batchgemm.kernels.internal.softmax.cuda;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;

/**
 * A step on a GPU: one launch.
 *
 * @param device on whose stream it is queued
 * @param problem the step
 */
public record CudaSoftmax(CudaDevice device, SoftmaxProblem problem) implements Plan {
  /** The {@code Arguments} of {@code softmax.cu}. */
  record Arguments(Heads.Shape shape, Strided in, Strided out, KeyMask mask, double penalty) {}

  /** {@link Heads} without what the kernel knows otherwise. */
  record Strided(
      long address, long exampleStride, long headStride, long rowStride, long columnStride) {
    Strided(Heads x) {
      this(x.address(), x.exampleStride(), x.headStride(), x.rowStride(), x.columnStride());
    }
  }

  @Override
  public Route route() {
    return new Route("cuda", "one kernel has this step at every size");
  }

  @Override
  public void run() {
    Heads.Shape shape = problem.in().shape();
    long threads =
        shape.entries() / (problem.step() == SoftmaxProblem.Step.COPY ? 1 : shape.rows());
    device.launch(
        new SoftmaxSpec(problem.step(), problem.in().type(), problem.out().type()),
        (threads + SoftmaxSpec.THREADS - 1) / SoftmaxSpec.THREADS,
        new Arguments(
            shape,
            new Strided(problem.in()),
            new Strided(problem.out()),
            problem.mask(),
            KeyMask.PENALTY));
  }
}
