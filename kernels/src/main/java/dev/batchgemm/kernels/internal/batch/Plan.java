package dev.batchgemm.kernels.internal.batch;

import java.util.List;

/**
 * What will run for one problem on one device. Everything is decided when a plan is made, without
 * touching the problem's memory, and running it and explaining it both read those decisions.
 */
public interface Plan {
  /** Returns the engine, and why it was chosen. */
  Route route();

  /**
   * Returns a sentence for each operand of which the engine copies whole matrices into memory of
   * its own, starting with the operand's name. Staging in a cache does not count.
   */
  default List<String> copies() {
    return List.of();
  }

  /** Computes the problem. A GPU may still be at work when this returns. */
  void run();
}
