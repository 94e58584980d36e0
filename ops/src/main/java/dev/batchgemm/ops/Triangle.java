package dev.batchgemm.ops;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;

/** The part of a matrix that a triangular solve uses. The rest may hold anything. */
public enum Triangle {
  /** The diagonal and what is below it. */
  LOWER(0),
  /** The diagonal and what is above it. */
  UPPER(FactorRoutine.UPPER),
  /** What is below the diagonal, which is taken to be 1. */
  UNIT_LOWER(FactorRoutine.UNIT_DIAGONAL),
  /** What is above the diagonal, which is taken to be 1. */
  UNIT_UPPER(FactorRoutine.UPPER | FactorRoutine.UNIT_DIAGONAL);

  private final int flags;

  Triangle(int flags) {
    this.flags = flags;
  }

  int flags() {
    return flags;
  }
}
