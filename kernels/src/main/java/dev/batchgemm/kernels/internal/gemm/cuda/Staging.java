package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.gemm.cuda.StageLayout.Access;

/**
 * Chooses an operand's {@link StageLayout}.
 *
 * @param x the operand
 * @param mapped whether its matrices are found along several axes
 * @param strideBits all the bits of its steps from one matrix to another
 */
record Staging(MatrixBatch x, boolean mapped, long strideBits) {
  /**
   * Lines whose bytes are a multiple of this are padded in shared memory, if a warp reads several
   * at once. Unpadded, every second line would start in the same one of its 32 banks of 4 bytes.
   */
  private static final int BANK_CONFLICT_BYTES = 64;

  /** All the banks. Matrices that are a multiple of this apart would start in the same one. */
  private static final int BANKS_BYTES = 128;

  static Staging of(MatrixBatch x, BatchAxes axes, int operand) {
    return new Staging(x, axes.maps(operand), axes.strideBits(operand));
  }

  static boolean byRows(MatrixBatch x) {
    Operand at = x.operand();
    return x.columns() > 1 && (x.rows() == 1 || at.columnStride() < at.rowStride());
  }

  /** Returns whether a block can hold whole matrices, and count through one in 32 bits. */
  boolean fitsWhole() {
    return Math.max(x.rows(), x.columns()) <= LaunchTable.WHOLE_SIZE
        && x.matrixBytes() / x.type().bytes() < 1L << Integer.SIZE;
  }

  /** Returns how a kernel that holds whole matrices finds them. */
  Access access() {
    if (x.operand().indirect() || mapped) {
      return blockedAccess();
    }
    if (x.isShared()) {
      return Access.SHARED;
    }
    boolean dense = isPacked() && (x.count() == 1 || x.operand().batchStride() == entries());
    return dense ? Access.DENSE : Access.STRIDED;
  }

  /**
   * Returns the layout for a kernel that holds a group of whole matrices.
   *
   * @param crossed whether a warp reads the same place of several lines at once
   * @param widened whether its 16-bit entries are held as floats
   */
  StageLayout whole(boolean crossed, boolean widened, int group, int offset) {
    Access access = access();
    long steps;
    if (access == Access.DENSE) {
      steps = group * entries();
    } else if (isPacked()) {
      steps = entries() | strideBits;
    } else {
      steps = hasDenseLines() ? length() | lineStride() | strideBits : 1;
    }
    int width = alignment(steps);
    int pitch = crossed ? padded((int) length(), width, widened) : (int) length();
    return layout(access, width, isPacked(), widened, pitch, (int) lines(), group, offset);
  }

  /** Returns the layout for a kernel that holds sub-blocks of this size. */
  StageLayout blocked(int rows, int columns, int group, int offset) {
    boolean byRows = byRows(x);
    int width = alignment(1);
    int pitch = padded(byRows ? columns : rows, width, false);
    return layout(
        blockedAccess(), width, false, false, pitch, byRows ? rows : columns, group, offset);
  }

  /** Returns a line's pitch. Its padding is one store to shared memory, to keep those aligned. */
  private int padded(int length, int width, boolean widened) {
    int bytes = StageLayout.heldBytes(x.type(), widened);
    int stored = Math.max(1, Math.min(width / x.type().bytes(), StageLayout.WIDEST / bytes));
    return length + (length * bytes % BANK_CONFLICT_BYTES == 0 ? stored : 0);
  }

  private Access blockedAccess() {
    return x.operand().indirect() ? Access.LISTED : mapped ? Access.MAPPED : Access.STRIDED;
  }

  private StageLayout layout(
      Access access,
      int width,
      boolean packed,
      boolean widened,
      int pitch,
      int lines,
      int group,
      int offset) {
    int bytes = StageLayout.heldBytes(x.type(), widened);
    boolean slotsConflict = group > 1 && lines * pitch * bytes % BANKS_BYTES == 0;
    int slotPitch = lines * pitch + (slotsConflict ? StageLayout.WIDEST / bytes : 0);
    int table = access == Access.LISTED || access == Access.MAPPED ? 2 * group * Long.BYTES : 0;
    int alignment = access == Access.LISTED ? Parts.bytes(x.type()) : width;
    return new StageLayout(
        access,
        byRows(x),
        x.conjugate(),
        width,
        alignment,
        packed,
        widened,
        pitch,
        slotPitch,
        offset + table);
  }

  /**
   * Returns the widest load that suits the start and every multiple of so many entries from it. The
   * kernel looks at the addresses in a list, so they count as aligned here.
   */
  private int alignment(long entries) {
    long start = x.operand().indirect() ? 0 : x.operand().address();
    return (int) Long.lowestOneBit(start | (entries * x.type().bytes()) | StageLayout.WIDEST);
  }

  private boolean isPacked() {
    return hasDenseLines() && (lines() == 1 || lineStride() == length());
  }

  private boolean hasDenseLines() {
    return length() == 1 || byColumns().operand().rowStride() == 1;
  }

  private long entries() {
    return x.rows() * x.columns();
  }

  private long length() {
    return byColumns().rows();
  }

  private long lines() {
    return byColumns().columns();
  }

  private long lineStride() {
    return byColumns().operand().columnStride();
  }

  private MatrixBatch byColumns() {
    return byRows(x) ? x.transposed() : x;
  }
}
