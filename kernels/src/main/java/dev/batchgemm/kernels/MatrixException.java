package dev.batchgemm.kernels;

import java.util.Arrays;

/** Names the first matrix of a batch that has no result. */
public final class MatrixException extends ArithmeticException {
  private static final long serialVersionUID = 1;

  private final MatrixStatus status;
  private final long[] index;

  /** Takes the cause, and the matrix's index along each batch axis. */
  public MatrixException(MatrixStatus status, long... index) {
    super(
        index.length == 0
            ? "The matrix " + status.predicate()
            : "The matrix at index %s %s".formatted(Arrays.toString(index), status.predicate()));
    this.status = status;
    this.index = index.clone();
  }

  /** Returns what is wrong with the matrix. */
  public MatrixStatus status() {
    return status;
  }

  /** Returns its index along each batch axis of the operand that was factored. */
  public long[] index() {
    return index.clone();
  }
}
