package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import java.util.Arrays;

/**
 * A routine with its options. Saved graphs hold it as an op's arguments: give a new meaning a new
 * version, and go on reading the old ones. Version 1 has the integers (version, routine's code,
 * flags, transposed) and the tolerance as its one real.
 *
 * @param routine what is computed
 * @param flags as the routine reads them
 * @param tolerance likewise
 * @param transposed whether the first input is read as its transpose
 */
public record Request(FactorRoutine routine, int flags, double tolerance, boolean transposed) {
  private static final long VERSION = 1;

  /** Returns a routine with no options. */
  public static Request of(FactorRoutine routine) {
    return new Request(routine, 0, 0, false);
  }

  /** Returns what an op's arguments stand for. Those left off after the routine are 0. */
  public static Request stored(long[] integers, double[] reals) {
    if (integers.length < 2 || integers[0] != VERSION) {
      throw new IllegalArgumentException(
          "The op's integer arguments are %s; expected the format's version, %d, and a routine. A later release of BatchGemm may read it."
              .formatted(Arrays.toString(integers), VERSION));
    }
    long[] all = Arrays.copyOf(integers, 4);
    return new Request(
        FactorRoutine.of(all[1]), (int) all[2], reals.length == 0 ? 0 : reals[0], all[3] != 0);
  }

  /** Returns the same with other flags. */
  public Request withFlags(int others) {
    return new Request(routine, others, tolerance, transposed);
  }

  /** Returns the same with another tolerance. */
  public Request withTolerance(double other) {
    return new Request(routine, flags, other, transposed);
  }

  /** Returns the same, on the first input or on its transpose. */
  public Request withTransposed(boolean on) {
    return new Request(routine, flags, tolerance, on);
  }

  long[] integers() {
    return new long[] {VERSION, routine.code(), flags, transposed ? 1 : 0};
  }
}
