package dev.batchgemm.kernels.internal.softmax;

import dev.batchgemm.kernels.ElementType;

/**
 * A matrix for each head of each example, somewhere on a device. Strides count entries.
 *
 * @param type the type of the entries
 * @param address the first entry
 * @param shape how many there are
 * @param exampleStride the step from one example to the next
 * @param headStride the step from one head to the next
 * @param rowStride the step from one row to the next
 * @param columnStride the step from one column to the next
 */
public record Heads(
    ElementType type,
    long address,
    Shape shape,
    long exampleStride,
    long headStride,
    long rowStride,
    long columnStride) {

  /**
   * The four sizes, none of them 0.
   *
   * @param examples the examples, each with its own row of a mask
   * @param heads the matrices of one example
   * @param rows the rows of a matrix
   * @param columns its columns
   */
  public record Shape(long examples, long heads, long rows, long columns) {
    /** Returns the number of entries. */
    public long entries() {
      return Math.multiplyExact(
          Math.multiplyExact(examples, heads), Math.multiplyExact(rows, columns));
    }
  }

  /** Returns row-major matrices without gaps. */
  public static Heads dense(ElementType type, long address, Shape shape) {
    long matrix = shape.rows * shape.columns;
    return new Heads(type, address, shape, shape.heads * matrix, matrix, shape.columns, 1);
  }

  /** Returns whether the entries lie as {@link #dense} would place them. */
  public boolean isDense() {
    Heads dense = dense(type, address, shape);
    return (shape.examples == 1 || exampleStride == dense.exampleStride)
        && (shape.heads == 1 || headStride == dense.headStride)
        && (shape.rows == 1 || rowStride == dense.rowStride)
        && (shape.columns == 1 || columnStride == 1);
  }

  /** Returns the same memory with rows and columns swapped. */
  public Heads transposed() {
    Shape swapped = new Shape(shape.examples, shape.heads, shape.columns, shape.rows);
    return new Heads(type, address, swapped, exampleStride, headStride, columnStride, rowStride);
  }

  /** Returns the rows of each example of a dense array, divided among another number of heads. */
  public Heads split(long heads) {
    long rows = shape.heads * shape.rows / heads;
    return dense(type, address, new Shape(shape.examples, heads, rows, shape.columns));
  }

  /** Returns so many examples, starting with this one. */
  public Heads examples(long first, long count) {
    Shape part = new Shape(count, shape.heads, shape.rows, shape.columns);
    return new Heads(
        type, at(first, 0, 0, 0), part, exampleStride, headStride, rowStride, columnStride);
  }

  /** Returns the address of an entry. */
  public long at(long example, long head, long row, long column) {
    long offset =
        example * exampleStride + head * headStride + row * rowStride + column * columnStride;
    return address + offset * type.bytes();
  }
}
