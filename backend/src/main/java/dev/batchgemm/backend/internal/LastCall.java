package dev.batchgemm.backend.internal;

/**
 * Who computed last for the calling thread on the CPU: BatchGemm or ND4J. Each has workers that
 * spin after a call, ND4J's for milliseconds, on the cores that the other's need. So work that both
 * can do is best left to the one that came last.
 */
public final class LastCall {
  private static final ThreadLocal<Boolean> WAS_OURS = ThreadLocal.withInitial(() -> false);

  private LastCall() {}

  /** Returns whether ND4J has run no op since our last call. */
  public static boolean wasOurs() {
    return WAS_OURS.get();
  }

  /** Notes who is about to compute. */
  public static void setOurs(boolean ours) {
    WAS_OURS.set(ours);
  }
}
