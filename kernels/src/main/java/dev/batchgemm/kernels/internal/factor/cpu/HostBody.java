package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.MatrixStatus;

/**
 * A routine on one matrix, in Java or by LAPACK. Its operands are dense column-major arrays of
 * doubles, one for each slot, which serve for the whole batch. It may overwrite its inputs.
 */
@FunctionalInterface
interface HostBody {
  /** Computes all that does not depend on right-hand sides. */
  MatrixStatus factor();

  /** Computes the rest, any number of times after one {@link #factor} that gave no failure. */
  default void apply() {}

  /** Returns a body of two steps. */
  default HostBody then(Runnable step) {
    return new HostBody() {
      @Override
      public MatrixStatus factor() {
        return HostBody.this.factor();
      }

      @Override
      public void apply() {
        step.run();
      }
    };
  }
}
