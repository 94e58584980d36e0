package dev.batchgemm.backend.internal.cpu;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Blocks whose results have just ended, kept for the next ones: the page faults of a fresh block
 * cost as much as a product. Spares never raise the peak of memory, and none is kept for long.
 */
final class SpareBlocks {
  /** The system's allocator reuses smaller blocks by itself. */
  private static final long LEAST_BYTES = 256 << 10;

  /** Well within the second for which JavaCPP waits for memory before it throws. */
  private static final long LIFE_NANOS = MILLISECONDS.toNanos(500);

  /** The oldest first. */
  private final Deque<Spare> spares = new ArrayDeque<>();

  private long spareBytes;

  /** What has been freed to make way for fresh blocks, and is not yet taken up by them. */
  private long credit;

  private boolean expiryPending;

  /** Returns whether a block of this size is worth keeping. */
  static boolean keeps(long bytes) {
    return bytes >= LEAST_BYTES;
  }

  /**
   * Returns the newest spare that wastes at most an eighth of so many bytes. If there is none, it
   * frees as many bytes, for the fresh block that the caller will need.
   */
  synchronized @Nullable Block take(long bytes) {
    for (Iterator<Spare> newest = spares.descendingIterator(); newest.hasNext(); ) {
      Block block = newest.next().block();
      if (block.bytes() >= bytes && block.bytes() - bytes <= bytes / 8) {
        newest.remove();
        spareBytes -= block.bytes();
        return block;
      }
    }
    while (credit < bytes && !spares.isEmpty()) {
      credit += freeOldest();
    }
    credit = Math.max(0, credit - bytes);
    return null;
  }

  /** Keeps a block if all spares then take at most so many bytes, and frees it otherwise. */
  void offer(Block block, long mostBytes) {
    if (!keep(block, mostBytes)) {
      block.free();
    }
  }

  synchronized long bytes() {
    return spareBytes;
  }

  synchronized void clear() {
    while (!spares.isEmpty()) {
      freeOldest();
    }
    credit = 0;
  }

  private synchronized boolean keep(Block block, long mostBytes) {
    if (spareBytes + block.bytes() > mostBytes) {
      return false;
    }
    spares.addLast(new Spare(block, System.nanoTime() + LIFE_NANOS));
    spareBytes += block.bytes();
    if (!expiryPending) {
      expireIn(LIFE_NANOS);
    }
    return true;
  }

  private synchronized void expire() {
    expiryPending = false;
    long now = System.nanoTime();
    while (!spares.isEmpty() && spares.getFirst().end() - now <= 0) {
      freeOldest();
    }
    if (spares.isEmpty()) {
      credit = 0;
    } else {
      expireIn(Math.max(LIFE_NANOS / 10, spares.getFirst().end() - now));
    }
  }

  /** Runs on the JDK's own timer, so that we start no thread. */
  private void expireIn(long nanos) {
    CompletableFuture.delayedExecutor(nanos, NANOSECONDS, Runnable::run).execute(this::expire);
    expiryPending = true;
  }

  private long freeOldest() {
    Block block = spares.removeFirst().block();
    spareBytes -= block.bytes();
    Pages.discard(block.address(), block.bytes());
    block.free();
    return block.bytes();
  }

  private record Spare(Block block, long end) {}
}
