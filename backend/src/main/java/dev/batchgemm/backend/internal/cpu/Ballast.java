package dev.batchgemm.backend.internal.cpu;

import java.lang.ref.WeakReference;

/**
 * Lets the collector feel native memory. A result takes next to nothing of the heap, so dropped
 * ones could pile up for ever. Garbage in proportion to them brings on the young collections that
 * find them, which are short whatever the heap holds.
 */
final class Ballast {
  /** Bytes of results for a byte of garbage: trades the pile's height against time to clear. */
  static final long RATIO = 2;

  /** Small enough for the young generation of every collector. */
  static final int PIECE_BYTES = 64 << 10;

  /** Keeps the compiler from leaving the garbage out. */
  @SuppressWarnings("UnusedVariable")
  private static volatile byte[] last = {};

  private Ballast() {}

  /**
   * Makes the garbage for so many bytes of results. Stops at a collection, and then returns true.
   */
  static boolean drop(long resultBytes) {
    WeakReference<Object> witness = new WeakReference<>(new Object());
    for (long left = resultBytes / RATIO; left > 0; left -= PIECE_BYTES) {
      last = new byte[PIECE_BYTES];
      if (witness.refersTo(null)) {
        return true;
      }
    }
    return false;
  }
}
