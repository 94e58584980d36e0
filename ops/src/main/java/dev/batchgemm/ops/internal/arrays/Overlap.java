package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.batch.Footprint;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Tells whether two arrays share an element. Interleaved views of one buffer often do not. */
public final class Overlap {
  /** Trades time spent searching against a copy that was not needed. */
  private static final int SEARCH_STEPS = 10_000;

  private final long[] strides;
  private final long[] most;

  /** {@code reach[i]} is the largest offset along the axes below i. */
  private final long[] reach;

  /** {@code unit[i]} divides every offset along the axes below i. */
  private final long[] unit;

  private int steps;

  private Overlap(SortedMap<Long, Long> mostByStride) {
    int axes = mostByStride.size();
    strides = new long[axes];
    most = new long[axes];
    reach = new long[axes + 1];
    unit = new long[axes + 1];
    int i = 0;
    for (Map.Entry<Long, Long> axis : mostByStride.entrySet()) {
      strides[i] = axis.getKey();
      most[i] = axis.getValue();
      reach[i + 1] = reach[i] + most[i] * strides[i];
      unit[i + 1] = gcd(unit[i], strides[i]);
      i++;
    }
  }

  /** Answers for two arrays of any types. When in doubt, they overlap. */
  public static boolean between(Platform platform, INDArray x, INDArray y) {
    return x.length() > 0
        && y.length() > 0
        && between(x, platform.address(x), y, platform.address(y));
  }

  /** Answers for two arrays that are not empty, whose addresses are known. */
  public static boolean between(INDArray x, long xAddress, INDArray y, long yAddress) {
    long width = x.data().getElementSize();
    long yWidth = y.data().getElementSize();
    long xSpan = Footprint.span(x.shape(), x.stride());
    long ySpan = Footprint.span(y.shape(), y.stride());
    long distance = yAddress - xAddress;
    if (distance >= xSpan * width || -distance >= ySpan * yWidth) {
      return false;
    }
    if (width != yWidth || distance % width != 0) {
      return true;
    }
    // Counting y's indices from its end makes a shared element one sum of positive multiples.
    TreeMap<Long, Long> axes = new TreeMap<>();
    addAxes(x, axes);
    addAxes(y, axes);
    return new Overlap(axes).reaches(axes.size(), distance / width + ySpan - 1);
  }

  private static void addAxes(INDArray array, Map<Long, Long> mostByStride) {
    for (int i = 0; i < array.rank(); i++) {
      if (array.shape()[i] > 1 && array.stride()[i] > 0) {
        mostByStride.merge(array.stride()[i], array.shape()[i] - 1, Long::sum);
      }
    }
  }

  /** Returns whether moves along the first so many axes can add up to an offset. */
  private boolean reaches(int axes, long offset) {
    if (axes == 0) {
      return offset == 0;
    }
    if (offset % unit[axes] != 0) {
      return false;
    }
    long stride = strides[axes - 1];
    long from = Math.max(0, -Math.floorDiv(reach[axes - 1] - offset, stride));
    long to = Math.min(most[axes - 1], offset / stride);
    for (long move = from; move <= to; move++) {
      if (++steps > SEARCH_STEPS || reaches(axes - 1, offset - move * stride)) {
        return true;
      }
    }
    return false;
  }

  private static long gcd(long x, long y) {
    return y == 0 ? x : gcd(y, x % y);
  }
}
