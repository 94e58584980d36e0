package dev.batchgemm.ops.internal.arrays;

import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Views made from offsets and strides. ND4J's {@code get} throws on some views of high rank, and
 * its {@code reshape} may copy without a word.
 */
public final class Views {
  private Views() {}

  /**
   * Returns a view that starts so many elements after the first of an array. The caller answers for
   * its lying within the array's memory.
   */
  public static INDArray of(INDArray array, long offset, long[] shape, long[] stride) {
    if (ArrayUtil.prodLong(shape) == 0 && shape.length > 0) {
      return Nd4j.create(array.dataType(), shape);
    }
    // ND4J counts from the start of the whole memory, but for 0, which keeps the buffer as it is.
    long start = offset == 0 ? 0 : array.data().offset() + offset;
    // ND4J trusts an element-wise stride above the real ones, so only the plain case gets one.
    return isRowMajor(shape, stride)
        ? Nd4j.create(array.data(), shape, stride, start, 1, 'c')
        : Nd4j.create(array.data(), shape, stride, start, 0, array.ordering());
  }

  /** Returns the indices of one axis from {@code from} up to, but without, {@code to}. */
  public static INDArray range(INDArray array, int axis, long from, long to) {
    long[] shape = array.shape().clone();
    shape[axis] = to - from;
    return of(array, from * array.stride()[axis], shape, array.stride());
  }

  /** Returns the strides of a new row-major array. */
  public static long[] rowMajorStrides(long[] shape) {
    long[] strides = new long[shape.length];
    long step = 1;
    for (int i = shape.length - 1; i >= 0; i--) {
      strides[i] = step;
      step *= shape[i];
    }
    return strides;
  }

  /** Returns whether the elements lie in row-major order, without gaps. */
  public static boolean isRowMajor(long[] shape, long[] stride) {
    long[] dense = rowMajorStrides(shape);
    for (int i = 0; i < shape.length; i++) {
      if (shape[i] > 1 && stride[i] != dense[i]) {
        return false;
      }
    }
    return true;
  }
}
