package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cuda.Layout.Access;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;

/** An operand together with its sizes: what it takes to choose a {@link Layout}. */
record Matrices(ElementType type, Operand operand, long rows, long columns, long count) {
  /**
   * Lines whose bytes are a multiple of this are padded in shared memory. Unpadded, every second
   * line would start in the same one of its 32 banks of 4 bytes.
   */
  private static final int BANK_CONFLICT_BYTES = 64;

  static Matrices a(GemmProblem problem) {
    return new Matrices(problem.type(), problem.a(), problem.m(), problem.k(), problem.batch());
  }

  static Matrices b(GemmProblem problem) {
    return new Matrices(problem.type(), problem.b(), problem.k(), problem.n(), problem.batch());
  }

  static Matrices c(GemmProblem problem) {
    return new Matrices(problem.type(), problem.c(), problem.m(), problem.n(), problem.batch());
  }

  boolean byRows() {
    return columns > 1 && (rows == 1 || operand.columnStride() < operand.rowStride());
  }

  boolean conjugate() {
    return type.isComplex() && operand.conjugate();
  }

  /** Returns whether several products have the same matrix. */
  boolean isShared() {
    return operand.matrices(count) < count;
  }

  /** Returns how a kernel that holds whole matrices finds them. */
  Access access() {
    if (operand.indirect()) {
      return Access.LISTED;
    }
    if (isShared()) {
      return Access.SHARED;
    }
    boolean dense =
        hasDenseLines()
            && (lines() == 1 || lineStride() == length())
            && (count == 1 || operand.batchStride() == rows * columns);
    return dense ? Access.DENSE : Access.STRIDED;
  }

  /** Returns the layout for a kernel that holds a group of whole matrices. */
  Layout whole(int group, int offset) {
    Access access = access();
    int width;
    if (access == Access.DENSE) {
      width = alignment(group * rows * columns);
    } else if (access == Access.LISTED || !hasDenseLines()) {
      width = entryWidth();
    } else {
      width = alignment(length() | (lines() > 1 ? lineStride() : 0) | operand.batchStride());
    }
    return layout(access, width, (int) length(), offset);
  }

  /** Returns the layout for a kernel that holds sub-blocks of this size. */
  Layout blocked(int blockRows, int blockColumns, int offset) {
    Access access = operand.indirect() ? Access.LISTED : Access.STRIDED;
    return layout(access, entryWidth(), byRows() ? blockColumns : blockRows, offset);
  }

  private Layout layout(Access access, int width, int length, int offset) {
    boolean conflicts = length * type.bytes() % BANK_CONFLICT_BYTES == 0;
    int padding = conflicts ? Math.max(1, width / type.bytes()) : 0;
    return new Layout(access, byRows(), conjugate(), width, length + padding, offset);
  }

  /** The addresses in a list are not known here, so they count as aligned to the least. */
  private int entryWidth() {
    return operand.indirect() ? Parts.bytes(type) : alignment(1);
  }

  /** Returns the widest load that suits the start and every multiple of so many entries from it. */
  private int alignment(long entries) {
    return (int) Long.lowestOneBit(operand.address() | (entries * type.bytes()) | Layout.WIDEST);
  }

  private boolean hasDenseLines() {
    return length() == 1 || (byRows() ? operand.columnStride() : operand.rowStride()) == 1;
  }

  private long length() {
    return byRows() ? columns : rows;
  }

  private long lines() {
    return byRows() ? rows : columns;
  }

  private long lineStride() {
    return byRows() ? operand.rowStride() : operand.columnStride();
  }
}
