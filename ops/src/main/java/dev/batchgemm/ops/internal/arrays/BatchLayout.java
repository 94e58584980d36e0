package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.batch.Operand;
import java.util.Arrays;

/**
 * An array's shape and strides, read as a batch of matrices under an op. A vector is a column, and
 * a scalar is 1 x 1.
 *
 * <p>Batch axes are numbered from the right, as broadcasting aligns them: axis 0 is next to the
 * rows. Beyond the array's rank they have size 1.
 */
public final class BatchLayout {
  private final long[] shape;
  private final long[] stride;
  private final int batchRank;
  private final Item item;
  private final boolean transposed;
  private final boolean conjugate;

  private BatchLayout(
      long[] shape, long[] stride, Item item, boolean transposed, boolean conjugate) {
    this.shape = shape;
    this.stride = stride;
    this.batchRank = shape.length - item.axes();
    this.item = item;
    this.transposed = transposed;
    this.conjugate = conjugate;
  }

  /** Reads a shape that {@link Item#checkShape} accepts, with strides that count elements. */
  public static BatchLayout of(long[] shape, long[] stride, Item item) {
    return new BatchLayout(shape, stride, item, false, false);
  }

  /** Returns the layout of a new row-major array. */
  public static BatchLayout dense(long[] shape, Item item) {
    return of(shape, Views.rowMajorStrides(shape), item);
  }

  /** Returns this under one more op. */
  public BatchLayout apply(Op op) {
    return op == Op.N
        ? this
        : new BatchLayout(
            shape, stride, item, !transposed, conjugate ^ (isComplex() && op == Op.C));
  }

  BatchLayout conjugated() {
    return new BatchLayout(shape, stride, item, transposed, isComplex() && !conjugate);
  }

  /** Returns the shape with size 1 along the axes of stride 0, where all elements are one. */
  long[] distinctShape() {
    long[] distinct = shape.clone();
    for (int i = 0; i < batchRank + item.rank(); i++) {
      distinct[i] = stride[i] == 0 ? Math.min(shape[i], 1) : shape[i];
    }
    return distinct;
  }

  /** Returns the layout of a row-major copy that has the {@link #distinctShape}. */
  public BatchLayout packed() {
    long[] distinct = distinctShape();
    long[] packed = Views.rowMajorStrides(distinct);
    for (int i = 0; i < shape.length; i++) {
      packed[i] = distinct[i] == shape[i] ? packed[i] : 0;
    }
    return new BatchLayout(shape, packed, item, transposed, conjugate);
  }

  /** Returns what the batch consists of. */
  public Item item() {
    return item;
  }

  /** Returns whether the entries are complex. */
  public boolean isComplex() {
    return item.isComplex();
  }

  /** Returns whether rows and columns are swapped, which makes a vector a row. */
  public boolean isTransposed() {
    return transposed;
  }

  /** Returns whether complex entries are read as their conjugates. */
  public boolean isConjugated() {
    return conjugate;
  }

  /** Returns whether there is no element. */
  public boolean isEmpty() {
    for (long size : shape) {
      if (size == 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns whether the parts of each entry are adjacent, and strides count whole entries. */
  public boolean hasWholeEntries() {
    if (!isComplex() || isEmpty()) {
      return true;
    }
    for (int i = 0; i < batchRank + item.rank(); i++) {
      if (shape[i] > 1 && stride[i] % 2 != 0) {
        return false;
      }
    }
    return stride[stride.length - 1] == 1;
  }

  /** Returns the rows of each matrix, after the op. */
  public long rows() {
    return itemSize(transposed ? 1 : 0);
  }

  /** Returns the columns of each matrix, after the op. */
  public long columns() {
    return itemSize(transposed ? 0 : 1);
  }

  /** Returns the number of batch axes. */
  public int batchRank() {
    return batchRank;
  }

  /** Returns the size of a batch axis. */
  public long batchSize(int axis) {
    return axis < batchRank ? shape[batchRank - 1 - axis] : 1;
  }

  /** Returns the step in entries along a batch axis; 0 where the array is broadcast. */
  public long batchStride(int axis) {
    return batchSize(axis) > 1 ? entries(batchRank - 1 - axis) : 0;
  }

  /** Returns the matrices as engines take them. An axis of size 1 gets the stride of dense data. */
  public Operand operand(long address, long batchStride, long termStride) {
    long columns = itemSize(1);
    long across = columns > 1 ? entries(batchRank + 1) : 1;
    long alone = across == 1 ? Math.max(columns, 1) : 1;
    long down = itemSize(0) > 1 ? entries(batchRank) : alone;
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
    return Arrays.toString(shape) + (transposed && item.rank() == 2 ? " (transposed)" : "");
  }

  private long entries(int axis) {
    return isComplex() ? stride[axis] / 2 : stride[axis];
  }

  private long itemSize(int axis) {
    return axis < item.rank() ? shape[batchRank + axis] : 1;
  }
}
