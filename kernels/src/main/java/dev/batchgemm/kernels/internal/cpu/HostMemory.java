package dev.batchgemm.kernels.internal.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Operand;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.indexer.ByteRawIndexer;

/** Reads and writes numbers at raw addresses, with no native code of ours. */
public final class HostMemory {
  /** JavaCPP takes address 0 for a null pointer, so the window on all memory starts later. */
  private static final long ORIGIN = 8;

  private static final ByteRawIndexer ALL =
      new ByteRawIndexer(new BytePointer(pointer(ORIGIN)).capacity(Long.MAX_VALUE - ORIGIN));

  private HostMemory() {}

  /** Returns a pointer that does not own its memory. */
  public static Pointer pointer(long address) {
    return new Borrowed(address);
  }

  /** Returns the 64-bit value at an address. */
  public static long readLong(long address) {
    return ALL.getLong(address - ORIGIN);
  }

  /** Returns the 32-bit value at an address. */
  public static int readInt(long address) {
    return ALL.getInt(address - ORIGIN);
  }

  /** Stores a 32-bit value. */
  public static void writeInt(long address, int value) {
    ALL.putInt(address - ORIGIN, value);
  }

  /** Copies an even number of bytes between places that do not overlap. */
  public static void copy(long from, long to, long bytes) {
    for (long i = 0; i < bytes; i += Short.BYTES) {
      ALL.putShort(to + i - ORIGIN, ALL.getShort(from + i - ORIGIN));
    }
  }

  /** Returns the address at which matrix p of an operand starts. */
  public static long matrix(ElementType type, Operand x, long p) {
    return x.indirect()
        ? readLong(x.address() + p * Long.BYTES)
        : x.address() + p * x.batchStride() * type.bytes();
  }

  /** Returns the real number, or the part of a complex one, at an address. */
  public static double read(ElementType type, long address) {
    long at = address - ORIGIN;
    return switch (type) {
      case FLOAT, COMPLEX_FLOAT -> ALL.getFloat(at);
      case DOUBLE, COMPLEX_DOUBLE -> ALL.getDouble(at);
      case HALF -> NarrowFloat.HALF.decode(ALL.getShort(at));
      case BFLOAT16 -> NarrowFloat.BFLOAT16.decode(ALL.getShort(at));
    };
  }

  /** Rounds a real number, or a part of a complex one, to nearest and stores it. */
  public static void write(ElementType type, long address, double value) {
    long at = address - ORIGIN;
    switch (type) {
      case FLOAT, COMPLEX_FLOAT -> ALL.putFloat(at, (float) value);
      case DOUBLE, COMPLEX_DOUBLE -> ALL.putDouble(at, value);
      case HALF -> ALL.putShort(at, NarrowFloat.HALF.encode(value));
      case BFLOAT16 -> ALL.putShort(at, NarrowFloat.BFLOAT16.encode(value));
    }
  }

  private static final class Borrowed extends Pointer {
    Borrowed(long start) {
      address = start;
    }
  }
}
