package dev.batchgemm.kernels.internal.softmax.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.NativeKernels;

/**
 * The softmax of each column of dense row-major {@code [examples, heads, keys, queries]}, in one
 * pass. The caller answers for the memory. A method that returns false has written nothing: there
 * are no native kernels, or the columns are too long for them.
 *
 * @param device whose instruction set and threads are used
 * @param type float or double
 * @param examples the examples, each with its own row of the mask
 * @param heads the matrices of one example
 * @param keys the rows of a matrix
 * @param queries its columns
 */
public record CpuSoftmax(
    CpuDevice device, ElementType type, long examples, long heads, long keys, long queries) {
  /** The least work for which one more thread repays waking it (layers-attention). */
  private static final long ENTRIES_PER_THREAD = 16 << 10;

  /** Refuses other types. */
  public CpuSoftmax {
    if (type != ElementType.FLOAT && type != ElementType.DOUBLE) {
      throw new IllegalArgumentException("type is " + type + "; expected FLOAT or DOUBLE");
    }
  }

  /**
   * Adds {@code (entry - 1) * penalty} to the scores of each key, for {@code [examples, keys]}.
   *
   * @param address the first entry, of the scores' type
   * @param exampleStride the elements from one example to the next
   * @param keyStride the elements from one key to the next
   * @param penalty what an entry of 0 takes off
   */
  public record Mask(long address, long exampleStride, long keyStride, double penalty) {
    /** Leaves all scores as they are. */
    public static final Mask NONE = new Mask(0, 0, 0, 0);
  }

  /** Replaces masked scores by their softmax. */
  public boolean toWeights(long scores, Mask mask) {
    return run(scores, 0, mask);
  }

  /** Replaces the gradient of the weights by that of the scores. */
  public boolean toScoreGradient(long weights, long gradient) {
    return run(weights, gradient, Mask.NONE);
  }

  @SuppressWarnings("EnumOrdinal") // problem.h lists both enums in the same order.
  private boolean run(long address, long gradient, Mask mask) {
    long useful = examples * heads * keys * queries / ENTRIES_PER_THREAD;
    long threads = useful < 2 ? 1 : Math.max(1, Math.min(useful, device.threads().getAsInt()));
    long[] job = {
      device.engine().ordinal(),
      threads,
      type.ordinal(),
      examples,
      heads,
      keys,
      queries,
      address,
      gradient,
      mask.address(),
      mask.exampleStride(),
      mask.keyStride(),
      Double.doubleToRawLongBits(mask.penalty())
    };
    return device.engine() != CpuEngine.JAVA && NativeKernels.softmax(job);
  }
}
