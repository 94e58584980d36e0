package dev.batchgemm.kernels.internal.gemm;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.batch.Footprint;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import org.bytedeco.javacpp.Pointer;

/** Checks the operands of the paper's two interfaces, for any device. */
public final class BlasArguments {
  private BlasArguments() {}

  /**
   * Returns evenly spaced column-major matrices, which are {@code rows x columns} after their op.
   */
  public static Operand uniform(
      String name, Op op, long rows, long columns, long address, long ld, long ld2) {
    checkLeading(name, op, rows, columns, ld);
    if (ld2 < 0) {
      throw new IllegalArgumentException(
          "%s's second leading dimension is %d; expected 0 or more".formatted(name, ld2));
    }
    return Operand.strided(address, 1, ld, ld2).apply(op);
  }

  /** Returns listed column-major matrices, which are {@code rows x columns} after their op. */
  public static Operand listed(String name, Op op, long rows, long columns, long address, long ld) {
    checkLeading(name, op, rows, columns, ld);
    return Operand.listed(address, ld).apply(op);
  }

  /** Returns the address of a pointer's position, or 0 for a null pointer. */
  public static long address(Pointer pointer) {
    return pointer.isNull() ? 0 : pointer.address() + pointer.position() * pointer.sizeof();
  }

  /** Returns the bytes from the first entry of {@code batch} matrices to the end of the last. */
  public static long bytes(ElementType type, Operand x, long rows, long columns, long batch) {
    long[] sizes = {rows, columns, batch};
    return Footprint.span(sizes, new long[] {x.rowStride(), x.columnStride(), x.batchStride()})
        * type.bytes();
  }

  /**
   * Refuses an operand that is null, misaligned or larger than its pointer's capacity, and returns
   * its bytes. Of listed matrices, it is the list that is checked and measured.
   */
  public static long checkMemory(
      String name, GemmProblem p, Operand x, long rows, long columns, Pointer pointer) {
    String what = x.indirect() ? name + "'s list" : name;
    long bytes =
        x.indirect() ? p.batch() * Long.BYTES : bytes(p.type(), x, rows, columns, p.batch());
    checkAddress(what, x.address(), x.indirect() ? Long.BYTES : Parts.bytes(p.type()));
    checkCapacity(what, pointer, bytes);
    return bytes;
  }

  /** Refuses a pointer with fewer bytes after its position. A capacity of 0 means unknown. */
  public static void checkCapacity(String name, Pointer pointer, long bytes) {
    long left = (pointer.capacity() - pointer.position()) * pointer.sizeof();
    if (pointer.position() < 0 || (pointer.capacity() > 0 && left < bytes)) {
      throw new IllegalArgumentException(
          "%s has %d bytes after its position %d; expected at least %d"
              .formatted(name, left, pointer.position(), bytes));
    }
  }

  /** Refuses an address that is null, or not a multiple of a power of two. */
  public static void checkAddress(String name, long address, int alignment) {
    if (address == 0 || (address & (alignment - 1)) != 0) {
      throw new IllegalArgumentException(
          "%s is at address 0x%x; expected a multiple of %d that is not null"
              .formatted(name, address, alignment));
    }
  }

  /** Refuses evenly spaced results that share an entry. */
  public static void checkResult(GemmProblem p) {
    Operand c = p.c();
    long[] strides = {c.rowStride(), c.columnStride(), c.batchStride()};
    if (!c.indirect() && Footprint.overlapsItself(new long[] {p.m(), p.n(), p.batch()}, strides)) {
      throw new IllegalArgumentException(
          "C's matrices of %d x %d, with ldc %d, start %d apart; expected them not to overlap"
              .formatted(p.m(), p.n(), c.columnStride(), c.batchStride()));
    }
  }

  private static void checkLeading(String name, Op op, long rows, long columns, long ld) {
    long least = Math.max(1, op == Op.N ? rows : columns);
    if (ld < least) {
      throw new IllegalArgumentException(
          "%s's leading dimension is %d; expected at least %d".formatted(name, ld, least));
    }
  }
}
