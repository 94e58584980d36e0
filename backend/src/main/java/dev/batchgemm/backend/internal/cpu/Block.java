package dev.batchgemm.backend.internal.cpu;

import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * Uncleared native memory, aligned to a cache line or, if it fills one, to a huge page.
 *
 * @param allocation what the system gave, which starts before the block
 * @param address where the block starts
 * @param bytes its size
 */
record Block(Pointer allocation, long address, long bytes) {
  private static final long CACHE_LINE = 64;

  /** Returns a new block, or null if the system refuses. */
  static @Nullable Block allocate(long bytes) {
    boolean huge = bytes >= Pages.HUGE_BYTES;
    long alignment = huge ? Pages.HUGE_BYTES : CACHE_LINE;
    Pointer allocation = Pointer.malloc(bytes + alignment);
    if (allocation == null) {
      return null;
    }
    long address = (allocation.address() + alignment - 1) & -alignment;
    if (huge) {
      Pages.askForHuge(address, bytes);
    }
    return new Block(allocation, address, bytes);
  }

  void free() {
    Pointer.free(allocation);
  }
}
