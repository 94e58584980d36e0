package dev.batchgemm.kernels.internal.batch;

import dev.batchgemm.kernels.Op;
import java.util.Locale;
import org.bytedeco.javacpp.Pointer;

/** Checks the operands of a raw interface in the style of BLAS, for any family and device. */
public final class RawArguments {
  private RawArguments() {}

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

  /**
   * Refuses an operand that is null, misaligned or larger than its pointer's capacity. Of listed
   * matrices, it is the list that is checked.
   */
  public static void checkMemory(String name, MatrixBatch x, Pointer pointer) {
    boolean listed = x.operand().indirect();
    String what = listed ? name + "'s list" : name;
    checkAddress(what, x.operand().address(), listed ? Long.BYTES : Parts.bytes(x.type()));
    checkCapacity(what, pointer, x.bytes());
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
  public static void checkResult(String name, MatrixBatch x) {
    if (x.overlapsItself()) {
      throw new IllegalArgumentException(
          "%s's matrices of %d x %d, with ld%s %d, start %d apart; expected them not to overlap"
              .formatted(
                  name,
                  x.rows(),
                  x.columns(),
                  name.toLowerCase(Locale.ROOT),
                  x.operand().columnStride(),
                  x.operand().batchStride()));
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
