package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cuda.ArgumentLayout.Length;
import java.util.List;
import java.util.stream.LongStream;

/**
 * The axes of a batch as a kernel's argument: {@code Axes} in {@code cuda/axes.cuh}.
 *
 * @param count how many axes there are
 * @param words for each, the fastest first, its size and then each operand's stride
 */
@SuppressWarnings("ArrayRecordComponent") // It is only ever packed.
public record DeviceAxes(long count, @Length(DeviceAxes.WORDS) long[] words) {
  /** Five operands along each of ND4J's 32 axes. */
  static final int WORDS = 192;

  /** Takes axes in the order in which the kernel is to count along them. */
  public static DeviceAxes of(List<Axis> axes) {
    LongStream.Builder words = LongStream.builder();
    for (Axis axis : axes) {
      words.add(axis.size());
      for (int operand = 0; operand < axis.operands(); operand++) {
        words.add(axis.stride(operand));
      }
    }
    return new DeviceAxes(axes.size(), words.build().toArray());
  }
}
