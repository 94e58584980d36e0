package dev.batchgemm.kernels.internal.softmax.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import java.util.List;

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

  private boolean run(long address, long gradient, Mask mask) {
    if (device.engine() == CpuEngine.JAVA) {
      return false;
    }
    long useful = examples * heads * keys * queries / ENTRIES_PER_THREAD;
    long threads = useful < 2 ? 1 : Math.max(1, Math.min(useful, device.threads().getAsInt()));
    long[] job = Job.ROUTINE.record(device, (int) threads, List.of());
    job[Job.TYPE] = NativeRoutine.code(type);
    job[Job.EXAMPLES] = examples;
    job[Job.HEADS] = heads;
    job[Job.KEYS] = keys;
    job[Job.QUERIES] = queries;
    job[Job.ADDRESS] = address;
    job[Job.GRADIENT] = gradient;
    job[Job.MASK] = mask.address();
    job[Job.MASK_EXAMPLE_STRIDE] = mask.exampleStride();
    job[Job.MASK_KEY_STRIDE] = mask.keyStride();
    job[Job.MASK_PENALTY] = Double.doubleToRawLongBits(mask.penalty());
    return Job.ROUTINE.call(job) == NativeRoutine.DONE;
  }

  /** The record of {@code softmax/job.h}. */
  private static final class Job {
    static final NativeRoutine ROUTINE = new NativeRoutine("softmax");
    static final int TYPE = ROUTINE.field("type");
    static final int EXAMPLES = ROUTINE.field("examples");
    static final int HEADS = ROUTINE.field("heads");
    static final int KEYS = ROUTINE.field("keys");
    static final int QUERIES = ROUTINE.field("queries");
    static final int ADDRESS = ROUTINE.field("address");
    static final int GRADIENT = ROUTINE.field("gradient");
    static final int MASK = ROUTINE.field("mask");
    static final int MASK_EXAMPLE_STRIDE = ROUTINE.field("mask_example_stride");
    static final int MASK_KEY_STRIDE = ROUTINE.field("mask_key_stride");
    static final int MASK_PENALTY = ROUTINE.field("mask_penalty");
  }
}
