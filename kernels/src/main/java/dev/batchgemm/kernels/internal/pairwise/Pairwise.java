package dev.batchgemm.kernels.internal.pairwise;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import java.util.List;
import java.util.stream.Stream;

/**
 * {@code Z = X op Y} at every place of some axes, rounded as IEEE 754 has it. Z lies exactly in the
 * place of an input, or apart from it. Only the native engines have this.
 *
 * @param operation what is done
 * @param type float or double
 * @param x the address of X
 * @param y that of Y
 * @param z that of Z
 * @param axes with the strides of X, Y and Z, of which {@link #takes} holds
 */
public record Pairwise(
    Operation operation, ElementType type, long x, long y, long z, List<Axis> axes) {
  /** What is done to each pair. */
  public enum Operation {
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE
  }

  /**
   * Returns whether folded axes are evenly spaced runs of adjacent entries. One input may repeat an
   * entry along a run.
   */
  public static boolean takes(List<Axis> axes) {
    if (axes.isEmpty() || axes.size() > 2) {
      return false;
    }
    Axis run = axes.get(0);
    return run.stride(2) == 1
        && (run.stride(0) | run.stride(1)) == 1
        && (axes.size() == 1 || axes.get(1).stride(2) >= run.size());
  }

  /** Computes Z. */
  public void run(CpuDevice device) {
    int threads = NativeRoutine.threads(device, 3.0 * Axis.count(axes) * type.bytes(), 0);
    List<Axis> two = axes.size() == 2 ? axes : List.of(axes.get(0), new Axis(1, 0, 0, 0));
    long[] record = Job.ROUTINE.record(device, threads, two);
    record[Job.OPERATION] = Job.code(operation);
    record[Job.TYPE] = NativeRoutine.code(type);
    record[Job.X] = x;
    record[Job.Y] = y;
    record[Job.Z] = z;
    Job.ROUTINE.run(record);
  }

  /** The record of {@code pairwise/job.h}. It is loaded only where a native engine runs. */
  private static final class Job {
    static final NativeRoutine ROUTINE = new NativeRoutine("pairwise");
    static final int OPERATION = ROUTINE.field("operation");
    static final int TYPE = ROUTINE.field("type");
    static final int X = ROUTINE.field("x");
    static final int Y = ROUTINE.field("y");
    static final int Z = ROUTINE.field("z");
    private static final long[] CODES =
        Stream.of(Operation.values())
            .mapToLong(each -> NativeRoutine.constant("pairwise.operation." + each))
            .toArray();

    @SuppressWarnings("EnumOrdinal")
    static long code(Operation operation) {
      return CODES[operation.ordinal()];
    }
  }
}
