package dev.batchgemm.kernels.internal.softmax.cpu;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;
import java.util.List;

/**
 * A step on the CPU.
 *
 * @param device whose engine and threads are used
 * @param problem the step
 */
public record CpuSoftmax(CpuDevice device, SoftmaxProblem problem) implements Plan {
  /** The least work for which one more thread repays waking it (layers-attention). */
  private static final long ENTRIES_PER_THREAD = 16 << 10;

  @Override
  public Route route() {
    return new Route(device.engine().label(), "it has every step, at every size");
  }

  @Override
  public void run() {
    if (device.engine() == CpuEngine.JAVA) {
      JavaSoftmax.run(problem);
      return;
    }
    long useful = problem.in().shape().entries() / ENTRIES_PER_THREAD;
    long threads = useful < 2 ? 1 : Math.max(1, Math.min(useful, device.threads().getAsInt()));
    Job.run(device, (int) threads, problem);
  }

  /** The record of {@code softmax/job.h}. */
  private static final class Job {
    private static final NativeRoutine ROUTINE = new NativeRoutine("softmax");
    private static final int[] WHOLE = fields("", "step", "examples", "heads", "rows", "columns");
    private static final int[] IN = fieldsOfHeads("in.");
    private static final int[] OUT = fieldsOfHeads("out.");
    private static final int[] MASK =
        fields("mask.", "address", "example_stride", "key_stride", "penalty");

    @SuppressWarnings("EnumOrdinal")
    static void run(CpuDevice device, int threads, SoftmaxProblem problem) {
      long[] job = ROUTINE.record(device, threads, List.of());
      Heads.Shape shape = problem.in().shape();
      set(
          job,
          WHOLE,
          problem.step().ordinal(),
          shape.examples(),
          shape.heads(),
          shape.rows(),
          shape.columns());
      set(job, IN, problem.in());
      set(job, OUT, problem.out());
      KeyMask mask = problem.mask();
      long penalty = Double.doubleToRawLongBits(KeyMask.PENALTY);
      set(job, MASK, mask.address(), mask.exampleStride(), mask.keyStride(), penalty);
      ROUTINE.run(job);
    }

    private static int[] fieldsOfHeads(String prefix) {
      return fields(
          prefix,
          "type",
          "address",
          "example_stride",
          "head_stride",
          "row_stride",
          "column_stride");
    }

    private static void set(long[] job, int[] fields, Heads x) {
      set(
          job,
          fields,
          NativeRoutine.code(x.type()),
          x.address(),
          x.exampleStride(),
          x.headStride(),
          x.rowStride(),
          x.columnStride());
    }

    private static int[] fields(String prefix, String... names) {
      return List.of(names).stream().mapToInt(name -> ROUTINE.field(prefix + name)).toArray();
    }

    private static void set(long[] job, int[] fields, long... values) {
      for (int i = 0; i < fields.length; i++) {
        job[fields[i]] = values[i];
      }
    }
  }
}
