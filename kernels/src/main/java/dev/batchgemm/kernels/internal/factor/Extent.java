package dev.batchgemm.kernels.internal.factor;

import java.util.Locale;

/** The length of one axis of a routine's operand. */
public enum Extent {
  /** The rows of the first input. */
  M,
  /** Its columns; and its rows too, where it must be square. */
  N,
  /** The lesser of the two. */
  K,
  /** The right-hand sides, each of which a routine treats alike and apart from the others. */
  R;

  /** Returns the length in a problem of some shape. */
  public long in(FactorShape shape) {
    return switch (this) {
      case M -> shape.m();
      case N -> shape.n();
      case K -> Math.min(shape.m(), shape.n());
      case R -> shape.r();
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
