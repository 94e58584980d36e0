package dev.batchgemm.backend.internal.cpu;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.lang.ref.Cleaner;
import java.lang.ref.PhantomReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.nd4j.linalg.exception.ND4JIllegalStateException;

/**
 * The native memory of one result. ND4J would clear it first, a small page at a time, which can
 * take fifty times as long as the product.
 *
 * <p>Results that are dropped and not closed are found by the young collections that {@link
 * Ballast} brings on. Only when memory runs short do we ask for a full one.
 */
final class ResultMemory {
  /** Growth without ballast, so that programs that close their results pay nothing. */
  private static final long FREE_GROWTH = 128 << 20;

  /** A full collection is not worth less growth than this, until a result would not fit. */
  private static final long LEAST_GROWTH = 32 << 20;

  private static final Cleaner CLEANER = Cleaner.create();
  private static final SpareBlocks SPARES = new SpareBlocks();
  private static final Map<ResultMemory, Tenure> OWNED = new ConcurrentHashMap<>();

  /** The bytes of all results, alive or not yet found dead. */
  private static final AtomicLong HELD = new AtomicLong();

  /** The least that was held since our last full collection. */
  private static final AtomicLong FLOOR = new AtomicLong();

  /** How much may be held without more ballast. */
  private static final AtomicLong BALLASTED = new AtomicLong(FREE_GROWTH);

  /** The bytes of fresh blocks since the headroom was last measured. */
  private static final AtomicLong UNMEASURED = new AtomicLong();

  private final Block block;

  /** Allocates so many bytes, which {@link #freeWith} must then give an owner. */
  ResultMemory(long bytes) {
    if (bytes < Headroom.limit()) {
      addBallast(HELD.get() + bytes);
    }
    block = borrow(bytes);
    HELD.addAndGet(block.bytes());
  }

  /** Returns a spare or fresh block. As working memory, it ends with {@link #giveBack}. */
  static Block borrow(long bytes) {
    Block spare = SpareBlocks.keeps(bytes) ? SPARES.take(bytes) : null;
    return spare != null ? spare : freshBlock(bytes);
  }

  static void giveBack(Block block) {
    SPARES.offerClosed(block);
  }

  /**
   * Refuses a large result that would take the process past JavaCPP's limit. Past it, every ND4J op
   * fails, and not just this call.
   */
  static void checkRoom(long bytes) {
    if (bytes < Pages.HUGE_BYTES || bytes <= Headroom.underLimit()) {
      return;
    }
    SPARES.clear();
    long room = Headroom.underLimit();
    if (bytes > room && bytes < Headroom.limit()) {
      collect();
      room = awaitRoom(bytes);
    }
    if (bytes > room) {
      throw new ND4JIllegalStateException(
          "The result needs %d bytes, but %d of the %d that -Dorg.bytedeco.javacpp.maxphysicalbytes allows are in use"
              .formatted(bytes, Headroom.limit() - room, Headroom.limit()));
    }
  }

  long address() {
    return block.address();
  }

  /** Frees this memory once the owner is unreachable, if it has not been closed by then. */
  void freeWith(Object owner) {
    Cleaner.Cleanable cleanable = CLEANER.register(owner, () -> free(false));
    OWNED.put(this, new Tenure(new PhantomReference<>(owner, null), cleanable));
  }

  /** Frees this memory; only the first call does anything. */
  void close() {
    free(true);
  }

  private void free(boolean closed) {
    Tenure tenure = OWNED.remove(this);
    if (tenure == null) {
      return;
    }
    long held = HELD.addAndGet(-block.bytes());
    FLOOR.accumulateAndGet(held, Math::min);
    BALLASTED.accumulateAndGet(held + FREE_GROWTH, Math::min);
    tenure.cleanable().clean();
    if (closed || !SpareBlocks.keeps(block.bytes())) {
      SPARES.offerClosed(block);
    } else {
      SPARES.offerCollected(block, Headroom.inAll());
    }
  }

  private static void addBallast(long held) {
    long ballasted = BALLASTED.get();
    if (held - ballasted >= Ballast.RATIO * Ballast.PIECE_BYTES
        && BALLASTED.compareAndSet(ballasted, held)
        && Ballast.drop(held - ballasted)) {
      freeDropped();
    }
  }

  private static Block freshBlock(long bytes) {
    if (UNMEASURED.addAndGet(bytes) >= Pages.HUGE_BYTES) {
      UNMEASURED.set(0);
      if (bytes < Headroom.limit()) {
        collectIfShort(bytes);
      }
      checkRoom(bytes);
    }
    Block block = Block.allocate(bytes);
    if (block == null) {
      collect();
      block = Block.allocate(bytes);
    }
    if (block == null) {
      throw new ND4JIllegalStateException(
          "The result needs " + bytes + " bytes, which is more than the system will give");
    }
    return block;
  }

  /** Collects once results that may be dead have taken half of the memory that was left. */
  private static synchronized void collectIfShort(long bytes) {
    long growth = HELD.get() - FLOOR.get();
    if (growth >= LEAST_GROWTH && growth > Headroom.inAll() + SPARES.bytes() - bytes) {
      collect();
    }
  }

  private static void collect() {
    System.gc();
    freeDropped();
    SPARES.clear();
    FLOOR.set(HELD.get());
  }

  /** Does not wait for the cleaner's thread, so that the next result can have the memory. */
  private static void freeDropped() {
    OWNED.forEach(
        (memory, tenure) -> {
          if (tenure.owner().refersTo(null)) {
            memory.free(false);
          }
        });
  }

  /** Returns the room once it suffices or stops growing, as ND4J frees arrays on other threads. */
  private static long awaitRoom(long bytes) {
    long before = Long.MIN_VALUE;
    long room = Headroom.underLimit();
    while (bytes > room && room > before) {
      LockSupport.parkNanos(MILLISECONDS.toNanos(100));
      SPARES.clear();
      before = room;
      room = Headroom.underLimit();
    }
    return room;
  }

  private record Tenure(PhantomReference<Object> owner, Cleaner.Cleanable cleanable) {}
}
