package dev.batchgemm.kernels.internal.batch;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;

/**
 * Where a batch of matrices lies, with its op already applied: a transposition is a swap of
 * strides. Strides count elements (a complex entry is one) and are never negative.
 *
 * <p>Entry (i, j) of term t of matrix p is {@code i * rowStride + j * columnStride + t *
 * termStride} elements after the start of matrix p.
 *
 * @param address the start of matrix 0 or, if indirect, of an array of 64-bit addresses
 * @param rowStride the step from one row to the next
 * @param columnStride the step from one column to the next
 * @param batchStride the step from one matrix to the next ({@code lda2}); 0 shares one matrix
 * @param termStride the step from one term of a sum to the next; see {@link GemmProblem#terms}
 * @param conjugate whether entries are conjugated as they are read
 * @param indirect whether matrix p starts at the p-th address of an array; batchStride is unused
 */
public record Operand(
    long address,
    long rowStride,
    long columnStride,
    long batchStride,
    long termStride,
    boolean conjugate,
    boolean indirect) {

  /** Returns evenly spaced matrices with any strides. */
  public static Operand strided(long address, long rowStride, long columnStride, long batchStride) {
    return new Operand(address, rowStride, columnStride, batchStride, 0, false, false);
  }

  /** Returns column-major matrices whose addresses are listed at {@code address}. */
  public static Operand listed(long address, long ld) {
    return new Operand(address, 1, ld, 0, 0, false, true);
  }

  /** Returns how many matrices a batch reads from this operand: one, if it is shared. */
  public long matrices(long batch) {
    return indirect || batchStride != 0 ? batch : 1;
  }

  /** Returns this operand under an op. */
  public Operand apply(Op op) {
    return switch (op) {
      case N -> this;
      case T -> transposed();
      case C -> transposed().withConjugate(!conjugate);
    };
  }

  /** Returns the same memory with rows and columns swapped. */
  public Operand transposed() {
    return new Operand(
        address, columnStride, rowStride, batchStride, termStride, conjugate, indirect);
  }

  /** Returns the same layout at another address. */
  public Operand at(long start) {
    return new Operand(
        start, rowStride, columnStride, batchStride, termStride, conjugate, indirect);
  }

  /** Returns the same memory, read with or without conjugation. */
  public Operand withConjugate(boolean on) {
    return new Operand(address, rowStride, columnStride, batchStride, termStride, on, indirect);
  }

  /** Returns the same matrices as the first terms of sums whose terms are this far apart. */
  public Operand withTermStride(long stride) {
    return new Operand(address, rowStride, columnStride, batchStride, stride, conjugate, indirect);
  }
}
