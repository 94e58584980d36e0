package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.Library;
import com.sun.jna.Native;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.pointers.PagedPointer;
import org.nd4j.linalg.factory.Nd4j;

/** Linux memory between two stretches that fault when touched. Untouched pages cost nothing. */
public final class MappedMemory implements AutoCloseable {
  private static final Libc LIBC = Native.loadLibrary("c", Libc.class);
  private static final long GUARD = 1 << 16;
  private static final int READ_WRITE = 3;
  private static final int PRIVATE_ANONYMOUS_NORESERVE = 0x2 | 0x20 | 0x4000;

  private final long start;
  private final long bytes;

  public interface Libc extends Library {
    long mmap(long address, long length, int protection, int flags, int file, long offset);

    int mprotect(long address, long length, int protection);

    int munmap(long address, long length);
  }

  public MappedMemory(long atLeast) {
    bytes = (atLeast + GUARD - 1) / GUARD * GUARD;
    start = LIBC.mmap(0, bytes + 2 * GUARD, 0, PRIVATE_ANONYMOUS_NORESERVE, -1, 0) + GUARD;
    assertThat(LIBC.mprotect(start, bytes, READ_WRITE)).isZero();
  }

  /** Returns a buffer that touches the guard before it, or the one after it. */
  public DataBuffer buffer(DataType type, long length, boolean atEnd) {
    long address = atEnd ? start + bytes - length * type.width() : start;
    return Nd4j.createBuffer(new PagedPointer(new PagedPointer(address), length), length, type);
  }

  @Override
  public void close() {
    LIBC.munmap(start - GUARD, bytes + 2 * GUARD);
  }
}
