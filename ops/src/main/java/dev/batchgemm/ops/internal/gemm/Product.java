package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.BatchLayout;
import dev.batchgemm.ops.internal.arrays.Broadcast;
import dev.batchgemm.ops.internal.arrays.Item;
import java.util.Arrays;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The value {@code alpha * a * b}, not yet computed. Its operands fit each other.
 *
 * @param alpha the factor
 * @param a the left operand, under its op
 * @param b the right operand, under its op
 */
public record Product(Scalar alpha, BatchArray a, BatchArray b) {

  /** Refuses operands of different types, or of shapes that do not multiply or broadcast. */
  public Product {
    b.checkSameType(a);
    if (a.layout().columns() != b.layout().rows()) {
      throw new IllegalArgumentException(
          "%s and %s; expected %s to have %d rows, as %s has columns"
              .formatted(a, b, b.name(), a.layout().columns(), a.name()));
    }
    Broadcast.check(a, b);
  }

  /** Checks two arrays and returns {@code alpha * op(a) * op(b)}. */
  public static Product of(INDArray a, INDArray b, GemmOptions options) {
    return new Product(
        options.alpha(),
        BatchArray.input("A", a, Item.of(2, options.isComplex())).apply(options.opA()),
        BatchArray.input("B", b, Item.of(2, options.isComplex())).apply(options.opB()));
  }

  /** Returns the transpose of this product. */
  public Product transposed() {
    return new Product(alpha, b.apply(Op.T), a.apply(Op.T));
  }

  /** Returns the type of the arrays. */
  public DataType dataType() {
    return a.array().dataType();
  }

  /** Returns whether the entries are complex. */
  public boolean isComplex() {
    return a.layout().isComplex();
  }

  /** Returns what the result is a batch of. */
  public Item item() {
    return Item.of(2, isComplex());
  }

  /** Returns the shape of the array that holds this product. */
  public long[] shape() {
    long rows = a.layout().rows();
    long columns = b.layout().columns();
    long[] matrix = isComplex() ? new long[] {rows, columns, 2} : new long[] {rows, columns};
    return Broadcast.resultShape(matrix, a, b);
  }

  /** Refuses an array whose type is not this product's, or whose shape does not broadcast to it. */
  void checkSumsTo(BatchArray c) {
    c.checkSameType(a);
    BatchLayout whole = BatchLayout.dense(shape(), item());
    boolean fits = c.layout().rows() == whole.rows() && c.layout().columns() == whole.columns();
    for (int axis = 0; axis < c.layout().batchRank(); axis++) {
      fits &=
          c.layout().batchSize(axis) == 1 || c.layout().batchSize(axis) == whole.batchSize(axis);
    }
    if (!fits) {
      throw new IllegalArgumentException(c + "; expected one that broadcasts to " + whole);
    }
  }

  /** Refuses an array, not under any op, whose type or shape is not this product's. */
  public void checkMatches(BatchArray c) {
    c.checkSameType(a);
    long[] shape = shape();
    if (!Arrays.equals(c.array().shape(), shape)) {
      throw new IllegalArgumentException(
          "%s; expected %s, as %s and %s".formatted(c, Arrays.toString(shape), a, b));
    }
  }
}
