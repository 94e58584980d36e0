package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Which products of two plain matrices we take from ND4J, which gets them right, for speed. */
public final class NarrowProducts {
  /** The longest side that counts as small. */
  private static final long SMALL = 16;

  /** The least that the longest side has. */
  private static final long LONG = 256;

  private NarrowProducts() {}

  /** Returns whether a product into a result of this size is taken, whatever its inner size. */
  public static boolean paysForResult(long m, long n) {
    return pays(m, n, 1) && pays(m, n, Long.MAX_VALUE);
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
    if (!pays(m, n, k) || b.length() != k * n) {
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
    return fit;
  }

  private static boolean pays(long m, long n, long k) {
    long least = Math.min(m, Math.min(n, k));
    return least >= 1 && least <= SMALL && Math.max(m, Math.max(n, k)) >= LONG;
  }
}
