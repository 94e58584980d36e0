package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import java.util.stream.IntStream;

/**
 * How a kernel reads or writes one operand, and how it keeps it in shared memory.
 *
 * @param access how a matrix is found
 * @param byRows whether a line, whose entries are the closest together, is a row or a column
 * @param conjugate whether entries are conjugated as they are read
 * @param width the bytes that one instruction moves
 * @param alignment what divides every address: the width, unless they are listed
 * @param packed whether a matrix is one run of memory
 * @param widened whether shared memory holds 16-bit entries as floats
 * @param pitch the entries from one line to the next in shared memory
 * @param slotPitch the entries from one matrix to the next there
 * @param offset the bytes from the start of shared memory, and past any table of addresses
 */
public record StageLayout(
    Access access,
    boolean byRows,
    boolean conjugate,
    int width,
    int alignment,
    boolean packed,
    boolean widened,
    int pitch,
    int slotPitch,
    int offset) {

  /** The widest load of a GPU, in bytes. */
  static final int WIDEST = 16;

  /** How the matrices of an operand are found. */
  public enum Access {
    /** They fill one run of memory. */
    DENSE,
    /** By strides that are given at launch. */
    STRIDED,
    /** By an array of addresses. */
    LISTED,
    /** There is one, which a block loads once. */
    SHARED,
    /** By their place along several axes. */
    MAPPED
  }

  /** Returns the bytes of an entry in shared memory. */
  static int heldBytes(ElementType type, boolean widened) {
    return widened ? Float.BYTES : type.bytes();
  }

  /** Returns the shared memory that a group of matrices takes, up to where the next may start. */
  int sharedBytes(ElementType type, int group) {
    int entries = slotPitch * (access == Access.SHARED ? 1 : group);
    return (entries * heldBytes(type, widened) + WIDEST - 1) / WIDEST * WIDEST;
  }

  /**
   * Returns the layout with lines that a thread can read in the widest pieces, where that does not
   * narrow its loads. They are an odd number of pieces apart, to start in different banks.
   */
  StageLayout withAlignedLines(ElementType type, int lines) {
    int piece = Math.min(4, WIDEST / type.bytes()); // kDepth in tile.cuh
    if (width > type.bytes() || pitch % piece == 0) {
      return this;
    }
    int aligned = ((pitch / piece + 1) | 1) * piece;
    return new StageLayout(
        access,
        byRows,
        conjugate,
        width,
        alignment,
        packed,
        widened,
        aligned,
        lines * aligned,
        offset);
  }

  /** Returns each thread's loads for a group of matrices, as {@code stage.cuh} deals them. */
  int loads(int matrixBytes, int group, int threads) {
    if (access == Access.DENSE) {
      return (group * matrixBytes - 1) / (threads * width) + 1;
    }
    int chunks = matrixBytes / width;
    int slots = access == Access.SHARED ? 1 : group;
    return ((slots - 1) / Math.max(1, threads / chunks) + 1) * ((chunks - 1) / threads + 1);
  }

  @SuppressWarnings("EnumOrdinal") // The order is that of spec.cuh.
  IntStream numbers() {
    return IntStream.of(
        access.ordinal(),
        byRows ? 1 : 0,
        conjugate ? 1 : 0,
        width,
        alignment,
        packed ? 1 : 0,
        widened ? 1 : 0,
        pitch,
        slotPitch,
        offset);
  }
}
