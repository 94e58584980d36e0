package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Which products of two plain matrices we take from ND4J, which gets them right, for speed: those
 * on which we are about 1.5 times as fast or more. The benchmark shapes-narrow sets the limits.
 */
public final class NarrowProducts {
  /** The longest side that counts as small. */
  private static final long SMALL = 16;

  /** Below this length of the longest side, ND4J's overhead is all that there is to win. */
  private static final long LONG = 256;

  /** The most entries of a matrix with no small side. On larger ones OpenBLAS catches up. */
  private static final long MOST_ENTRIES = 1 << 20;

  /** The same in double, where it does so sooner. */
  private static final long MOST_DOUBLES = 1 << 14;

  /** From so many long runs of a result to twice as many, our stores outrun the prefetchers. */
  private static final long MANY_RUNS = 16;

  /** That shows once the result has more entries than this, and has left the cache. */
  private static final long MOST_CACHED = 1 << 19;

  private NarrowProducts() {}

  /** Returns whether a result has a long side and a small one. */
  public static boolean isNarrow(long m, long n) {
    return Math.min(m, n) <= SMALL && Math.max(m, n) >= LONG;
  }

  /**
   * Returns whether to take a call without a batch. ND4J keeps one that it would refuse, or whose
   * outputs it would reshape or convert.
   *
   * @param gradient whether the call is {@code matmul_bp}
   */
  static boolean takes(OpCall call, boolean gradient) {
    INDArray a = call.inputs().get(0);
    INDArray b = call.inputs().get(1);
    // Nothing has been measured on a GPU.
    if (!(call.platform() instanceof HostPlatform) || Math.max(a.length(), b.length()) < LONG) {
      return false;
    }
    long[] flags = Arrays.copyOf(call.integers(), 3);
    long m = a.rank() == 1 ? 1 : a.size(flags[0] != 0 ? 1 : 0);
    long n = b.rank() == 1 ? 1 : b.size(flags[1] != 0 ? 0 : 1);
    long k = m == 0 ? 0 : a.length() / m;
    if (!pays(a.dataType(), m, n, k) || b.length() != k * n) {
      return false;
    }
    long[] result =
        a.rank() == 1
            ? new long[] {n}
            : b.rank() == 1
                ? new long[] {m}
                : flags[2] != 0 ? new long[] {n, m} : new long[] {m, n};
    if (gradient && !Arrays.equals(call.inputs().get(2).shape(), result)) {
      return false;
    }
    List<long[]> expected = gradient ? List.of(a.shape(), b.shape()) : List.of(result);
    List<INDArray> outputs = call.outputs();
    boolean fit = outputs.isEmpty() || outputs.size() == expected.size();
    for (int i = 0; fit && i < outputs.size(); i++) {
      fit =
          outputs.get(i).dataType() == a.dataType()
              && Arrays.equals(outputs.get(i).shape(), expected.get(i));
    }
    if (!fit || gradient || result.length == 1) {
      return fit;
    }
    boolean byRows =
        outputs.isEmpty()
            ? MatmulArguments.stockOrder(a, b) == 'c'
            : outputs.get(0).stride()[1] == 1;
    return !hasManyLongRuns(result[0], result[1], byRows);
  }

  /** Returns whether a result of this shape and order stays with ND4J, whatever its k. */
  public static boolean hasManyLongRuns(long rows, long columns, boolean byRows) {
    long runs = byRows ? rows : columns;
    return runs >= MANY_RUNS && runs <= 2 * MANY_RUNS && rows * columns > MOST_CACHED;
  }

  /** Returns whether a product of {@code [m, k]} and {@code [k, n]} is taken. */
  public static boolean pays(DataType type, long m, long n, long k) {
    long least = Math.min(m, Math.min(n, k));
    long longest = Math.max(m, Math.max(n, k));
    long middle = m + n + k - least - longest;
    long most = type == DataType.DOUBLE ? MOST_DOUBLES : MOST_ENTRIES;
    return least >= 1 && isNarrow(least, longest) && (middle <= SMALL || middle <= most / longest);
  }
}
