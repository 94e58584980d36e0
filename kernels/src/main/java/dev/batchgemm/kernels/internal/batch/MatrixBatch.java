package dev.batchgemm.kernels.internal.batch;

import dev.batchgemm.kernels.ElementType;

/**
 * An operand together with its type and sizes.
 *
 * @param type the type of every entry
 * @param operand where the matrices lie
 * @param rows the rows of each, after its op
 * @param columns its columns
 * @param count the length of the batch
 */
public record MatrixBatch(ElementType type, Operand operand, long rows, long columns, long count) {
  /** Returns how many matrices there are in memory: one, if it is shared. */
  public long matrices() {
    return operand.matrices(count);
  }

  /** Returns whether several places in the batch have the same matrix. */
  public boolean isShared() {
    return matrices() < count;
  }

  /** Returns whether reading conjugates, which it never does to a real number. */
  public boolean conjugate() {
    return type.isComplex() && operand.conjugate();
  }

  /** Returns the same memory with rows and columns swapped. */
  public MatrixBatch transposed() {
    return new MatrixBatch(type, operand.transposed(), columns, rows, count);
  }

  /** Returns the bytes from the first entry of one matrix to the end of its last. */
  public long matrixBytes() {
    return Footprint.span(new long[] {rows, columns, 1}, strides()) * type.bytes();
  }

  /** Returns the bytes at the operand's address: all of its matrices, or the list of them. */
  public long bytes() {
    return operand.indirect()
        ? count * Long.BYTES
        : Footprint.span(sizes(), strides()) * type.bytes();
  }

  /** Returns whether evenly spaced matrices have an entry in common. A list is not read. */
  public boolean overlapsItself() {
    return !operand.indirect() && Footprint.overlapsItself(sizes(), strides());
  }

  /** Returns BLAS's leading dimension, or 0 unless a matrix is column-major within 32 bits. */
  public int leadingDimension() {
    long ld = columns == 1 ? rows : operand.columnStride();
    boolean byColumns = (rows == 1 || operand.rowStride() == 1) && ld >= rows;
    return byColumns && Math.max(ld, columns) <= Integer.MAX_VALUE ? (int) ld : 0;
  }

  private long[] sizes() {
    return new long[] {rows, columns, count};
  }

  private long[] strides() {
    return new long[] {operand.rowStride(), operand.columnStride(), operand.batchStride()};
  }
}
