package dev.batchgemm.kernels.internal.batch;

/** Which memory a strided array of any rank covers. Strides are never negative. */
public final class Footprint {
  /** Bounds the search through interleaved axes to a fraction of a second. */
  private static final long SEARCH_STEPS = 20_000_000;

  private final long[] sizes;
  private final long[] strides;

  /** {@code reach[i]} is the largest offset along the axes below i. */
  private final long[] reach;

  private int axes;
  private long steps;

  private Footprint(long[] allSizes, long[] allStrides) {
    sizes = new long[allSizes.length];
    strides = new long[allSizes.length];
    reach = new long[allSizes.length + 1];
    for (int i = 0; i < allSizes.length; i++) {
      if (allSizes[i] > 1) {
        insertByStride(allSizes[i], allStrides[i]);
      }
    }
    for (int i = 0; i < axes; i++) {
      reach[i + 1] = reach[i] + (sizes[i] - 1) * strides[i];
    }
  }

  /**
   * Returns the elements from the first to the last, both counted; 0 for an empty array.
   *
   * @throws ArithmeticException if that is more than a long holds
   */
  public static long span(long[] sizes, long[] strides) {
    long span = 1;
    for (int i = 0; i < sizes.length; i++) {
      if (sizes[i] == 0) {
        return 0;
      }
      span = Math.addExact(span, Math.multiplyExact(sizes[i] - 1, strides[i]));
    }
    return span;
  }

  /**
   * Returns whether two indices name one element. The answer is exact, but for layouts so finely
   * interleaved that the search gives up: they count as overlapping.
   */
  public static boolean overlapsItself(long[] sizes, long[] strides) {
    if (span(sizes, strides) == 0 || nestsInOrder(sizes, strides)) {
      return false;
    }
    Footprint footprint = new Footprint(sizes, strides);
    return footprint.strides[0] == 0 || footprint.cancels(footprint.axes - 1, 0, false);
  }

  /** The usual case, which needs no search: each axis steps past all that follow it. */
  private static boolean nestsInOrder(long[] sizes, long[] strides) {
    long reached = 0;
    for (int i = sizes.length - 1; i >= 0; i--) {
      if (sizes[i] > 1 && strides[i] <= reached) {
        return false;
      }
      reached += (sizes[i] - 1) * strides[i];
    }
    return true;
  }

  private void insertByStride(long size, long stride) {
    int at = axes++;
    for (; at > 0 && strides[at - 1] > stride; at--) {
      sizes[at] = sizes[at - 1];
      strides[at] = strides[at - 1];
    }
    sizes[at] = size;
    strides[at] = stride;
  }

  /** Returns whether moves along the axes up to this one can bring an offset back to 0. */
  private boolean cancels(int axis, long offset, boolean moved) {
    if (axis < 0) {
      return moved;
    }
    long stride = strides[axis];
    long most = sizes[axis] - 1;
    long from = Math.max(moved ? -most : 0, -Math.floorDiv(reach[axis] + offset, stride));
    long to = Math.min(most, Math.floorDiv(reach[axis] - offset, stride));
    for (long move = from; move <= to; move++) {
      if (++steps > SEARCH_STEPS || cancels(axis - 1, offset + move * stride, moved || move != 0)) {
        return true;
      }
    }
    return false;
  }
}
