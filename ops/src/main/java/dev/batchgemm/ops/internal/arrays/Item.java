package dev.batchgemm.ops.internal.arrays;

import java.util.Arrays;

/** What a batch consists of, and so how many of an array's last axes are not batch axes. */
public enum Item {
  /** One number, read as a matrix of 1 x 1. */
  SCALAR(0, false, "[...]"),
  /** One axis, read as a column. */
  VECTOR(1, false, "[..., size]"),
  /** Rows and columns. */
  MATRIX(2, false, "[..., rows, columns]"),
  /** A scalar with a last axis for its two parts. */
  COMPLEX_SCALAR(0, true, "[..., 2]"),
  /** A vector with a last axis for the two parts of each entry. */
  COMPLEX_VECTOR(1, true, "[..., size, 2]"),
  /** A matrix with a last axis for the two parts of each entry. */
  COMPLEX_MATRIX(2, true, "[..., rows, columns, 2]");

  private final int rank;
  private final boolean complex;
  private final String pattern;

  Item(int rank, boolean complex, String pattern) {
    this.rank = rank;
    this.complex = complex;
    this.pattern = pattern;
  }

  /** Returns the item that has 0, 1 or 2 axes of entries. */
  public static Item of(int rank, boolean complex) {
    return switch (rank) {
      case 0 -> complex ? COMPLEX_SCALAR : SCALAR;
      case 1 -> complex ? COMPLEX_VECTOR : VECTOR;
      default -> complex ? COMPLEX_MATRIX : MATRIX;
    };
  }

  /** Returns the axes of entries: 0, 1 or 2. */
  public int rank() {
    return rank;
  }

  /** Returns whether a last axis holds the real and the imaginary part. */
  public boolean isComplex() {
    return complex;
  }

  /** Returns how many of an array's axes one item takes. */
  int axes() {
    return complex ? rank + 1 : rank;
  }

  /** Refuses a shape that is not that of a batch of these items. */
  public void checkShape(String name, long[] shape) {
    if (shape.length < axes() || (complex && shape[shape.length - 1] != 2)) {
      throw new IllegalArgumentException(
          "%s has shape %s; expected %s".formatted(name, Arrays.toString(shape), pattern));
    }
  }
}
