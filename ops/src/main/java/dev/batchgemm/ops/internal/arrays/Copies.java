package dev.batchgemm.ops.internal.arrays;

import org.nd4j.linalg.api.ndarray.INDArray;

/** The few copies that a call can need. They stay on ND4J's device. */
public final class Copies {
  private Copies() {}

  /** Copies between two arrays of one shape that do not overlap. */
  public static void assign(INDArray target, INDArray source) {
    if (target.length() > 0) {
      ActiveBackend.platform()
          .assign(byStrides(target, target.shape()), byStrides(source, source.shape()));
    }
  }

  /** Returns room for a packed copy. */
  public static BatchArray blank(Platform platform, BatchArray x) {
    INDArray room = platform.allocate(x.array().dataType(), x.layout().distinctShape(), 'c');
    return new BatchArray(x.name(), room, x.layout().packed());
  }

  /** Returns a row-major copy, in which what was shared by stride 0 still is. */
  public static BatchArray packed(Platform platform, BatchArray x) {
    BatchArray copy = blank(platform, x);
    if (!x.layout().isEmpty()) {
      assign(copy.array(), byStrides(x.array(), copy.array().shape()));
    }
    return copy;
  }

  private static INDArray byStrides(INDArray array, long[] shape) {
    return Views.of(array, 0, shape, array.stride());
  }
}
