package dev.batchgemm.kernels.internal.einsum;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Gives intermediates their offsets in one piece of memory, and reuses what is no longer needed.
 */
final class Arena {
  /** Each starts on a cache line of its own. */
  static final long ALIGNMENT = 64;

  private static final double MOST_BYTES = 0x1p59;

  /** The end of each range in use, by its start. */
  private final NavigableMap<Long, Long> used = new TreeMap<>();

  private long peak;

  /** Returns the offset of the first gap that is large enough. */
  long take(double bytes) {
    if (bytes + (double) peak > MOST_BYTES) {
      throw new IllegalArgumentException(
          "The intermediate results need %.3g bytes; expected at most 2^59"
              .formatted(bytes + (double) peak));
    }
    long size = (long) Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    long start = 0;
    for (Map.Entry<Long, Long> range : used.entrySet()) {
      if (range.getKey() - start >= size) {
        break;
      }
      start = range.getValue();
    }
    used.put(start, start + size);
    peak = Math.max(peak, start + size);
    return start;
  }

  void release(long offset) {
    used.remove(offset);
  }

  /** Returns the bytes that hold everything that was ever taken. */
  long peak() {
    return peak;
  }
}
