package dev.batchgemm.kernels.internal.batch;

import dev.batchgemm.kernels.ElementType;

/** The real numbers that an entry consists of: itself, or its real and its imaginary part. */
public final class Parts {
  private Parts() {}

  /** Returns the bytes of one, which is all that an operand must be aligned to. */
  public static int bytes(ElementType type) {
    return type.isComplex() ? type.bytes() / 2 : type.bytes();
  }
}
