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
 * The value {@code alpha * a * b}, not yet computed. Its operands fit each other. A vector is a row
 * on the left or a column on the right, and as in NumPy the result then lacks that axis.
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
        operand("A", a, options.opA(), true, options.isComplex()),
        operand("B", b, options.opB(), false, options.isComplex()));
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
    return Item.of((hasRows() ? 1 : 0) + (hasColumns() ? 1 : 0), isComplex());
  }

  /** Returns the shape of the array that holds this product. */
  public long[] shape() {
    long[] item = new long[3];
    int axes = 0;
    if (hasRows()) {
      item[axes++] = a.layout().rows();
    }
    if (hasColumns()) {
      item[axes++] = b.layout().columns();
    }
    if (isComplex()) {
      item[axes++] = 2;
    }
    return Broadcast.resultShape(Arrays.copyOf(item, axes), a, b);
  }

  /** Checks an array that is to be read as a value of this product, or of a sum of its items. */
  public BatchArray readResult(String name, INDArray array) {
    return BatchArray.input(name, array, item()).apply(resultOp());
  }

  /** Returns the layout of a new row-major result. */
  BatchLayout denseLayout() {
    return BatchLayout.dense(shape(), item()).apply(resultOp());
  }

  /** Refuses an array whose type is not this product's, or whose shape does not broadcast to it. */
  void checkSumsTo(BatchArray c) {
    c.checkSameType(a);
    BatchLayout whole = denseLayout();
    boolean fits = c.layout().rows() == whole.rows() && c.layout().columns() == whole.columns();
    for (int axis = 0; axis < c.layout().batchRank(); axis++) {
      fits &=
          c.layout().batchSize(axis) == 1 || c.layout().batchSize(axis) == whole.batchSize(axis);
    }
    if (!fits) {
      throw new IllegalArgumentException(c + "; expected one that broadcasts to " + whole);
    }
  }

  /** Refuses a result whose type or shape is not this product's. */
  public void checkMatches(BatchArray c) {
    c.checkSameType(a);
    long[] shape = shape();
    if (!Arrays.equals(c.array().shape(), shape)) {
      throw new IllegalArgumentException(
          "%s; expected %s, as %s and %s".formatted(c, Arrays.toString(shape), a, b));
    }
  }

  private boolean hasRows() {
    return a.layout().item().rank() > (a.layout().isTransposed() ? 1 : 0);
  }

  private boolean hasColumns() {
    return b.layout().item().rank() > (b.layout().isTransposed() ? 0 : 1);
  }

  /** A result with nothing but columns is a batch of rows. */
  private Op resultOp() {
    return !hasRows() && hasColumns() ? Op.T : Op.N;
  }

  /** A vector has no axes to swap, so all that its op can do is to conjugate it. */
  private static BatchArray operand(
      String name, INDArray array, Op op, boolean left, boolean complex) {
    if (array == null || array.rank() > (complex ? 2 : 1)) {
      return BatchArray.input(name, array, Item.of(2, complex)).apply(op);
    }
    BatchArray vector = BatchArray.input(name, array, Item.of(1, complex));
    return (op == Op.C ? vector.conjugated() : vector).apply(left ? Op.T : Op.N);
  }
}
