package dev.batchgemm.ops.internal;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.batch.Operand;
import java.util.Arrays;

/**
 * An array's shape and strides, read as a batch of matrices under an op.
 *
 * <p>Batch axes are numbered from the right, as broadcasting aligns them: axis 0 is next to the
 * rows. Beyond the array's rank they have size 1.
 */
final class Layout {
  private final long[] shape;
  private final long[] stride;
  private final int batchRank;
  private final boolean complex;
  private final boolean transposed;
  private final boolean conjugate;

  Layout(long[] shape, long[] stride, boolean complex) {
    this(shape, stride, complex, false, false);
  }

  private Layout(
      long[] shape, long[] stride, boolean complex, boolean transposed, boolean conjugate) {
    this.shape = shape;
    this.stride = stride;
    this.batchRank = shape.length - (complex ? 3 : 2);
    this.complex = complex;
    this.transposed = transposed;
    this.conjugate = conjugate;
  }

  /** Returns the layout of a new row-major array. */
  static Layout dense(long[] shape, boolean complex) {
    return new Layout(shape, denseStrides(shape), complex);
  }

  Layout apply(Op op) {
    return op == Op.N
        ? this
        : new Layout(shape, stride, complex, !transposed, conjugate ^ (complex && op == Op.C));
  }

  /** Returns the same op on another shape and strides. */
  Layout over(long[] otherShape, long[] otherStride) {
    return new Layout(otherShape, otherStride, complex, transposed, conjugate);
  }

  Layout conjugated() {
    return new Layout(shape, stride, complex, transposed, complex && !conjugate);
  }

  /** Returns the shape with size 1 along the axes of stride 0, where all elements are one. */
  long[] distinctShape() {
    long[] distinct = shape.clone();
    for (int i = 0; i < batchRank + 2; i++) {
      distinct[i] = stride[i] == 0 ? Math.min(shape[i], 1) : shape[i];
    }
    return distinct;
  }

  /** Returns the layout of a row-major copy that has the {@link #distinctShape}. */
  Layout packed() {
    long[] distinct = distinctShape();
    long[] packed = denseStrides(distinct);
    for (int i = 0; i < shape.length; i++) {
      packed[i] = distinct[i] == shape[i] ? packed[i] : 0;
    }
    return new Layout(shape, packed, complex, transposed, conjugate);
  }

  boolean isComplex() {
    return complex;
  }

  boolean isEmpty() {
    for (long size : shape) {
      if (size == 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether the parts of each entry are adjacent, and strides count whole entries. */
  boolean hasWholeEntries() {
    if (!complex || isEmpty()) {
      return true;
    }
    for (int i = 0; i < batchRank + 2; i++) {
      if (shape[i] > 1 && stride[i] % 2 != 0) {
        return false;
      }
    }
    return stride[batchRank + 2] == 1;
  }

  long rows() {
    return shape[transposed ? batchRank + 1 : batchRank];
  }

  long columns() {
    return shape[transposed ? batchRank : batchRank + 1];
  }

  int batchRank() {
    return batchRank;
  }

  long batchSize(int axis) {
    return axis < batchRank ? shape[batchRank - 1 - axis] : 1;
  }

  /** Returns the step in entries along a batch axis; 0 where the array is broadcast. */
  long batchStride(int axis) {
    return batchSize(axis) > 1 ? entries(batchRank - 1 - axis) : 0;
  }

  /** Returns the matrices as engines take them. An axis of size 1 gets the stride of dense data. */
  Operand operand(long address, long batchStride, long termStride) {
    long columns = shape[batchRank + 1];
    long across = columns > 1 ? entries(batchRank + 1) : 1;
    long alone = across == 1 ? Math.max(columns, 1) : 1;
    long down = shape[batchRank] > 1 ? entries(batchRank) : alone;
    return new Operand(
        address,
        transposed ? across : down,
        transposed ? down : across,
        batchStride,
        termStride,
        conjugate,
        false);
  }

  @Override
  public String toString() {
    return Arrays.toString(shape) + (transposed ? " (transposed)" : "");
  }

  private long entries(int axis) {
    return complex ? stride[axis] / 2 : stride[axis];
  }

  private static long[] denseStrides(long[] shape) {
    long[] strides = new long[shape.length];
    long step = 1;
    for (int i = shape.length - 1; i >= 0; i--) {
      strides[i] = step;
      step *= shape[i];
    }
    return strides;
  }
}
