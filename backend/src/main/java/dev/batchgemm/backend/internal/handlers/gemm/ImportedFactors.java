package dev.batchgemm.backend.internal.handlers.gemm;

import java.util.Arrays;

/**
 * What a {@code matmul} in a graph means by its factors: {@code alpha * A * B + beta * C}, where C
 * is the third input that only ONNX's {@code Gemm} has.
 *
 * <p>SameDiff's own methods store 1 and 0. ND4J's importers store 0 and 1 for ONNX's {@code
 * MatMul}, 1 and 1 for TensorFlow's {@code BatchMatMul}, and 0 for each factor that a {@code Gemm}
 * leaves at its default of 1. ND4J then ignores C, and applies beta to the undefined output.
 *
 * @param alpha the factor on the product
 * @param beta the factor on C; 0 if there is none
 */
record ImportedFactors(double alpha, double beta) {
  /** Returns whether a node with so many inputs and these reals is other than the plain product. */
  static boolean differ(int inputs, double[] reals) {
    return inputs == 3
        || (reals.length > 0 && reals[0] != 1)
        || (reals.length > 1 && reals[1] != 0);
  }

  /**
   * Reads a node's reals. Exporters write both factors or neither, so a beta of 0 is taken for the
   * default only where alpha is too.
   */
  static ImportedFactors of(int inputs, double[] reals) {
    double[] stored = Arrays.copyOf(reals, 2);
    boolean defaults = stored[0] == 0 && stored[1] == 0;
    double beta = defaults ? 1 : stored[1];
    return new ImportedFactors(stored[0] == 0 ? 1 : stored[0], inputs == 3 ? beta : 0);
  }
}
