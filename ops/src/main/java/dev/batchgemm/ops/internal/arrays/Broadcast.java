package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** NumPy's broadcasting over the batch axes of any number of operands. */
public final class Broadcast {
  /** Keeps the size of a result in bytes, and every stride of it, far within a long. */
  private static final double MAX_ELEMENTS = 0x1p56;

  private Broadcast() {}

  /** Refuses operands whose batch axes do not broadcast. */
  public static void check(BatchArray... operands) {
    for (int i = 1; i < operands.length; i++) {
      for (int j = 0; j < i; j++) {
        checkPair(operands[j], operands[i]);
      }
    }
  }

  /** Returns the shape of a result: the batch of operands that broadcast, then an item's axes. */
  public static long[] resultShape(long[] item, BatchArray... operands) {
    BatchLayout[] layouts = new BatchLayout[operands.length];
    Arrays.setAll(layouts, i -> operands[i].layout());
    int rank = rank(layouts);
    long[] shape = new long[rank + item.length];
    double elements = 1;
    for (int i = 0; i < shape.length; i++) {
      shape[i] = i < rank ? size(rank - 1 - i, layouts) : item[i - rank];
      elements *= (double) shape[i];
    }
    if (elements > MAX_ELEMENTS) {
      throw new IllegalArgumentException(
          "%s, so the result has shape %s; expected at most 2^56 elements"
              .formatted(
                  String.join(" and ", Arrays.stream(operands).map(Object::toString).toList()),
                  Arrays.toString(shape)));
    }
    return shape;
  }

  /**
   * Returns the batch axes of layouts that broadcast, the last axis first, with a stride for each
   * layout. {@link Axis#folded} joins them and puts them in the order of memory.
   */
  public static List<Axis> axes(BatchLayout... layouts) {
    int rank = rank(layouts);
    List<Axis> axes = new ArrayList<>(rank);
    long[] strides = new long[layouts.length];
    for (int axis = 0; axis < rank; axis++) {
      for (int x = 0; x < layouts.length; x++) {
        strides[x] = layouts[x].batchStride(axis);
      }
      axes.add(new Axis(size(axis, layouts), strides));
    }
    return axes;
  }

  private static int rank(BatchLayout[] layouts) {
    int rank = 0;
    for (BatchLayout layout : layouts) {
      rank = Math.max(rank, layout.batchRank());
    }
    return rank;
  }

  private static long size(int axis, BatchLayout[] layouts) {
    for (BatchLayout layout : layouts) {
      if (layout.batchSize(axis) != 1) {
        return layout.batchSize(axis);
      }
    }
    return 1;
  }

  private static void checkPair(BatchArray x, BatchArray y) {
    for (int axis = 0; axis < Math.min(x.layout().batchRank(), y.layout().batchRank()); axis++) {
      long left = x.layout().batchSize(axis);
      long right = y.layout().batchSize(axis);
      if (left != right && left != 1 && right != 1) {
        throw new IllegalArgumentException(
            "%s and %s; expected the batch sizes %d and %d to be equal, or one of them to be 1"
                .formatted(x, y, left, right));
      }
    }
  }
}
