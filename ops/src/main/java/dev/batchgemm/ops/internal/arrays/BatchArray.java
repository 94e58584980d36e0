package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * An array that has been checked, read as a batch of matrices, vectors or scalars under an op.
 *
 * @param name what messages call it
 * @param array its memory
 * @param layout how that is read
 */
public record BatchArray(String name, INDArray array, BatchLayout layout) {
  /** Checks a floating-point array that is to be read. */
  public static BatchArray input(String name, INDArray array, Item item) {
    ArrayChecks.checkMemory(name, array);
    ArrayChecks.elementType(name, array.dataType(), item.isComplex());
    return read(name, array, item);
  }

  /** Checks a floating-point array that is to be written. */
  public static BatchArray output(String name, INDArray array, Item item) {
    return input(name, array, item).writable();
  }

  /** Checks an array that must have one type, such as the integers of a status. */
  public static BatchArray ofType(String name, INDArray array, Item item, DataType type) {
    ArrayChecks.checkMemory(name, array);
    if (array.dataType() != type) {
      throw new IllegalArgumentException(
          "%s has type %s; expected %s".formatted(name, array.dataType(), type));
    }
    return read(name, array, item);
  }

  /** Returns this, unless it overlaps itself. */
  public BatchArray writable() {
    ArrayChecks.checkWritable(name, array);
    return this;
  }

  /** Returns the type of the entries of a floating-point array. */
  public ElementType type() {
    return ArrayChecks.elementType(name, array.dataType(), layout.isComplex());
  }

  /** Returns the device address of the first element, or 0 if there is none. */
  public long address(Platform platform) {
    return layout.isEmpty() ? 0 : platform.address(array);
  }

  /** Returns the same memory under one more op. */
  public BatchArray apply(Op op) {
    return op == Op.N ? this : new BatchArray(name, array, layout.apply(op));
  }

  /** Returns the same memory, read as its complex conjugate. */
  public BatchArray conjugated() {
    return new BatchArray(name, array, layout.conjugated());
  }

  /** Refuses a type other than that of another operand. */
  public void checkSameType(BatchArray other) {
    ArrayChecks.checkSameType(name, array.dataType(), other.array.dataType());
  }

  @Override
  public String toString() {
    return name + " has shape " + layout;
  }

  private static BatchArray read(String name, INDArray array, Item item) {
    item.checkShape(name, array.shape());
    if (array.rank() == 0 && array.isEmpty()) {
      throw new IllegalArgumentException(name + " has shape [] but no element; expected a scalar");
    }
    return new BatchArray(name, array, BatchLayout.of(array.shape(), array.stride(), item));
  }
}
