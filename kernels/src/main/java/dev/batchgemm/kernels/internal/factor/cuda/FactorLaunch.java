package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.ArgumentLayout.Length;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.FactorWalk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * One launch of our kernel.
 *
 * @param device where it runs
 * @param spec the kernel
 * @param walk the problem, and the order in which threads take it
 */
record FactorLaunch(CudaDevice device, FactorSpec spec, FactorWalk walk) implements Plan {
  /** {@code Arguments} in {@code factor.cu}. */
  @SuppressWarnings("ArrayRecordComponent") // It is only ever packed.
  record Arguments(
      @Length(6) long[] address,
      @Length(6) long[] rowStride,
      @Length(6) long[] columnStride,
      @Length(6) long[] repeatStride,
      long type,
      long m,
      long n,
      long r,
      long flags,
      double tolerance,
      long count,
      long repeats,
      long failure,
      DeviceAxes axes) {}

  @Override
  public Route route() {
    return new Route(
        "cuda",
        "the size is at most %d; a matrix per thread, in %s%s"
            .formatted(
                FactorSpec.MOST_SIZE,
                spec.size() > 0 ? "registers" : "shared memory",
                walk.sharing()));
  }

  @Override
  public void run() {
    if (walk.count() > 0) {
      FirstFailure.watch(device, walk.problem(), this::launch);
    }
  }

  @SuppressWarnings("EnumOrdinal") // kernel.cuh lists the types in the same order.
  private void launch(long failure) {
    FactorProblem problem = walk.problem();
    FactorShape shape = problem.shape();
    int operands = problem.operands().size();
    List<Axis> axes = new ArrayList<>();
    for (Axis axis : problem.axes()) {
      // One more stride counts the places that share a status, of which the first writes it.
      long[] strides = new long[operands + 1];
      Arrays.setAll(strides, x -> x < operands ? axis.stride(x) : axis.stride(x - 1) == 0 ? 1 : 0);
      axes.add(new Axis(axis.size(), strides));
    }
    // Without fixed sizes, as few as one of a block's threads may work.
    long perBlock = spec.size() > 0 ? FactorSpec.THREADS : FactorSpec.MOST_SIZE / shape.size();
    device.launch(
        spec,
        (walk.count() + perBlock - 1) / perBlock,
        new Arguments(
            each(Operand::address),
            each(Operand::rowStride),
            each(Operand::columnStride),
            IntStream.range(0, operands).mapToLong(walk.repeats()::stride).toArray(),
            problem.type().ordinal(),
            shape.m(),
            shape.n(),
            shape.r(),
            shape.flags(),
            shape.tolerance(),
            walk.count(),
            walk.repeats().size(),
            failure,
            DeviceAxes.of(axes)));
  }

  private long[] each(ToLongFunction<Operand> field) {
    return walk.problem().operands().stream().mapToLong(field).toArray();
  }
}
