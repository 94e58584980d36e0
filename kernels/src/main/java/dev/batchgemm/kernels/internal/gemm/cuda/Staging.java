package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.gemm.cuda.StageLayout.Access;

/** Chooses an operand's {@link StageLayout}. */
record Staging(MatrixBatch x) {
  /**
   * Lines whose bytes are a multiple of this are padded in shared memory. Unpadded, every second
   * line would start in the same one of its 32 banks of 4 bytes.
   */
  private static final int BANK_CONFLICT_BYTES = 64;

  boolean byRows() {
    return x.columns() > 1
        && (x.rows() == 1 || x.operand().columnStride() < x.operand().rowStride());
  }

  /** Returns how a kernel that holds whole matrices finds them. */
  Access access() {
    if (x.operand().indirect()) {
      return Access.LISTED;
    }
    if (x.isShared()) {
      return Access.SHARED;
    }
    boolean dense =
        hasDenseLines()
            && (lines() == 1 || lineStride() == length())
            && (x.count() == 1 || x.operand().batchStride() == x.rows() * x.columns());
    return dense ? Access.DENSE : Access.STRIDED;
  }

  /** Returns the layout for a kernel that holds a group of whole matrices. */
  StageLayout whole(int group, int offset) {
    Access access = access();
    int width;
    if (access == Access.DENSE) {
      width = alignment(group * x.rows() * x.columns());
    } else if (access == Access.LISTED || !hasDenseLines()) {
      width = entryWidth();
    } else {
      width = alignment(length() | (lines() > 1 ? lineStride() : 0) | x.operand().batchStride());
    }
    return layout(access, width, (int) length(), offset);
  }

  /** Returns the layout for a kernel that holds sub-blocks of this size. */
  StageLayout blocked(int blockRows, int blockColumns, int offset) {
    Access access = x.operand().indirect() ? Access.LISTED : Access.STRIDED;
    return layout(access, entryWidth(), byRows() ? blockColumns : blockRows, offset);
  }

  private StageLayout layout(Access access, int width, int length, int offset) {
    boolean conflicts = length * x.type().bytes() % BANK_CONFLICT_BYTES == 0;
    int padding = conflicts ? Math.max(1, width / x.type().bytes()) : 0;
    return new StageLayout(access, byRows(), x.conjugate(), width, length + padding, offset);
  }

  /** The addresses in a list are not known here, so they x.count() as aligned to the least. */
  private int entryWidth() {
    return x.operand().indirect() ? Parts.bytes(x.type()) : alignment(1);
  }

  /** Returns the widest load that suits the start and every multiple of so many entries from it. */
  private int alignment(long entries) {
    return (int)
        Long.lowestOneBit(
            x.operand().address() | (entries * x.type().bytes()) | StageLayout.WIDEST);
  }

  private boolean hasDenseLines() {
    return length() == 1 || (byRows() ? x.operand().columnStride() : x.operand().rowStride()) == 1;
  }

  private long length() {
    return byRows() ? x.columns() : x.rows();
  }

  private long lines() {
    return byRows() ? x.rows() : x.columns();
  }

  private long lineStride() {
    return byRows() ? x.operand().rowStride() : x.operand().columnStride();
  }
}
