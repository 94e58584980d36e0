package dev.batchgemm.kernels.internal.einsum.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;
import dev.batchgemm.kernels.internal.einsum.EntrywiseProblem;

/**
 * A step without a sum, on a GPU.
 *
 * @param device where it is queued
 * @param problem what is computed
 */
public record CudaEntrywise(CudaDevice device, EntrywiseProblem problem) implements Plan {
  /** What {@code entrywise.cu} takes: the problem's fields, and the number of entries. */
  record Arguments(
      long a, long b, long c, long inputs, double constant, long count, DeviceAxes axes) {}

  @Override
  public Route route() {
    return new Route("cuda", problem.action());
  }

  @Override
  public void run() {
    EntrywiseProblem p = problem;
    long count = Axis.count(p.axes());
    device.launch(
        new EntrywiseSpec(p.from(), p.to()),
        (count + EntrywiseSpec.THREADS - 1) / EntrywiseSpec.THREADS,
        new Arguments(
            p.a(), p.b(), p.c(), p.inputs(), p.constant(), count, DeviceAxes.of(p.axes())));
  }
}
