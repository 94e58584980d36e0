package dev.batchgemm.kernels.internal.factor;

/**
 * All that a routine is told besides its operands; {@code Shape} in {@code body.h}.
 *
 * @param m the rows of the first input
 * @param n its columns
 * @param r the right-hand sides; 0 for a routine that has none
 * @param flags options, to which each {@link FactorRoutine} gives a meaning
 * @param tolerance likewise
 */
public record FactorShape(long m, long n, long r, int flags, double tolerance) {
  /** Refuses negative sizes, and a matrix that no Java array could hold. */
  public FactorShape {
    if ((m | n | r) < 0 || !fits(m, n)) {
      throw new IllegalArgumentException(
          "The matrices are %d x %d, with %d right-hand sides; expected no negative size, and fewer than 2^31 entries"
              .formatted(m, n, r));
    }
  }

  static boolean fits(long rows, long columns) {
    return (double) rows * columns <= Integer.MAX_VALUE - Long.BYTES;
  }

  /** Returns the tolerance of least squares for a caller's {@code rcond}, which it checks. */
  public static double toleranceOf(double rcond) {
    if (!(rcond >= 0 && rcond < 1)) {
      throw new IllegalArgumentException("rcond is " + rcond + "; expected 0 or more, and below 1");
    }
    return Math.max(rcond, Float.MIN_NORMAL); // A tolerance of 0 would ask for the default.
  }

  /** Returns the longer side of the first input. */
  public long size() {
    return Math.max(m, n);
  }

  /** Returns the same with another number of right-hand sides. */
  public FactorShape withSides(long count) {
    return new FactorShape(m, n, count, flags, tolerance);
  }
}
