package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import java.util.Arrays;
import java.util.List;

/**
 * Options as the arguments of an op, which is how SameDiff stores them. Saved graphs hold these
 * numbers: give a new meaning a new version, and go on reading the old ones.
 *
 * <p>Version 1 has the integers (version, op of A, op of B, complex) and the reals (alpha's real
 * and imaginary part, beta's). Arguments left off at the end are those of the plain product.
 */
public final class StoredFormat {
  /** How many integer arguments the options take. */
  static final int INTEGERS = 4;

  private static final long VERSION = 1;
  private static final List<Op> OPS = List.of(Op.N, Op.T, Op.C);

  private StoredFormat() {}

  static long[] integers(GemmOptions options) {
    return new long[] {
      VERSION, OPS.indexOf(options.opA()), OPS.indexOf(options.opB()), options.isComplex() ? 1 : 0
    };
  }

  static double[] reals(GemmOptions options) {
    Scalar alpha = options.alpha();
    Scalar beta = options.beta();
    return new double[] {alpha.real(), alpha.imaginary(), beta.real(), beta.imaginary()};
  }

  /** Returns the options that an op's arguments stand for. */
  public static GemmOptions options(long[] integers, double[] reals) {
    if (integers.length > 0 && integers[0] != VERSION) {
      throw new IllegalArgumentException(
          "The op's format is version %d; expected %d. A later release of BatchGemm may read it."
              .formatted(integers[0], VERSION));
    }
    long[] flags = Arrays.copyOf(integers, INTEGERS);
    double[] parts = Arrays.copyOf(reals, 4);
    GemmOptions options =
        GemmOptions.DEFAULT
            .withOps(op("A", flags[1]), op("B", flags[2]))
            .withAlpha(reals.length == 0 ? Scalar.ONE : new Scalar(parts[0], parts[1]))
            .withBeta(new Scalar(parts[2], parts[3]));
    return flags[3] == 0 ? options : options.complex();
  }

  private static Op op(String operand, long code) {
    if (code < 0 || code >= OPS.size()) {
      throw new IllegalArgumentException(
          "The op of %s is %d; expected 0 (N), 1 (T) or 2 (C)".formatted(operand, code));
    }
    return OPS.get((int) code);
  }
}
