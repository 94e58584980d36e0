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

  /**
   * The life of dropped results' blocks while memory is plentiful. A collection finds many at once,
   * and a loop takes seconds to use them up (solvers-jobs).
   */
  private static final long LONG_LIFE_NANOS = MILLISECONDS.toNanos(5000);

  /** The most that closed blocks leave: whoever closes wants the memory back. */
  private static final long MOST_CLOSED_BYTES = 48 << 20;

  /** The oldest first. */
  private final Deque<Spare> spares = new ArrayDeque<>();

  private long spareBytes;
  private long closedBytes;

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
      Spare spare = newest.next();
      Block block = spare.block();
      if (block.bytes() >= bytes && block.bytes() - bytes <= bytes / 8) {
        newest.remove();
        count(spare, -1);
        return block;
      }
    }
    while (credit < bytes && !spares.isEmpty()) {
      credit += freeOldest();
    }
    credit = Math.max(0, credit - bytes);
    return null;
  }

  /** Keeps a block that its user has given up, within a small bound, or frees it. */
  void offerClosed(Block block) {
    if (!keeps(block.bytes())) {
      block.free();
    } else if (!keep(block, true, MOST_CLOSED_BYTES)) {
      giveToSystem(block);
    }
  }

  /** Keeps a dropped result's block if all spares then fit in so many bytes, or frees it. */
  void offerCollected(Block block, long mostBytes) {
    if (!keep(block, false, mostBytes)) {
      giveToSystem(block);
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

  private synchronized boolean keep(Block block, boolean closed, long mostBytes) {
    if ((closed ? closedBytes : spareBytes) + block.bytes() > mostBytes) {
      return false;
    }
    spares.addLast(new Spare(block, closed, System.nanoTime()));
    count(spares.getLast(), 1);
    if (!expiryPending) {
      expireSoon();
    }
    return true;
  }

  private synchronized void expire() {
    expiryPending = false;
    long now = System.nanoTime();
    long ofDropped = spareBytes <= Headroom.inAll() ? LONG_LIFE_NANOS : LIFE_NANOS;
    for (Iterator<Spare> each = spares.iterator(); each.hasNext(); ) {
      Spare spare = each.next();
      if (now - spare.since() >= (spare.closed() ? LIFE_NANOS : ofDropped)) {
        each.remove();
        free(spare);
      }
    }
    if (spares.isEmpty()) {
      credit = 0;
    } else {
      expireSoon();
    }
  }

  /** Runs on the JDK's own timer, so that we start no thread. */
  private void expireSoon() {
    CompletableFuture.delayedExecutor(LIFE_NANOS / 5, NANOSECONDS, Runnable::run)
        .execute(this::expire);
    expiryPending = true;
  }

  private long freeOldest() {
    return free(spares.removeFirst());
  }

  private long free(Spare removed) {
    count(removed, -1);
    giveToSystem(removed.block());
    return removed.block().bytes();
  }

  private void count(Spare spare, int sign) {
    spareBytes += sign * spare.block().bytes();
    closedBytes += spare.closed() ? sign * spare.block().bytes() : 0;
  }

  private static void giveToSystem(Block block) {
    Pages.discard(block.address(), block.bytes());
    block.free();
  }

  private record Spare(Block block, boolean closed, long since) {}
}
