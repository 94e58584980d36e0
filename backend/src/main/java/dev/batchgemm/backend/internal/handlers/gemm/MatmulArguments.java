package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.Product;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * What ND4J's {@code matmul} and {@code matmul_bp} have in common.
 *
 * @param a the left operand
 * @param b the right operand
 * @param options the transposition of each, and alpha
 * @param transposesResult whether the product is transposed
 * @param beta the factor on the old value of an output; 0 if it has none
 */
record MatmulArguments(
    INDArray a, INDArray b, GemmOptions options, boolean transposesResult, Scalar beta) {

  /** Returns whether there are so many inputs, of one floating-point type, and a batch. */
  static boolean isBatched(OpCall call, int inputCount) {
    List<INDArray> inputs = call.inputs();
    if (inputs.size() != inputCount || Math.max(inputs.get(0).rank(), inputs.get(1).rank()) < 3) {
      return false;
    }
    for (INDArray input : inputs) {
      if (input.dataType() != inputs.get(0).dataType()) {
        return false;
      }
    }
    return Math.min(inputs.get(0).rank(), inputs.get(1).rank()) >= 2
        && inputs.get(0).dataType().isFPType()
        && !call.op().isInplaceCall();
  }

  static MatmulArguments of(OpCall call) {
    long[] flags = Arrays.copyOf(call.integers(), 3);
    double[] factors = call.reals();
    GemmOptions options =
        GemmOptions.DEFAULT
            .withOps(op(flags[0] != 0), op(flags[1] != 0))
            .withAlpha(factors.length > 0 ? factors[0] : 1);
    Scalar beta = factors.length > 1 && call.outputsGiven() ? Scalar.of(factors[1]) : Scalar.ZERO;
    return new MatmulArguments(
        call.inputs().get(0), call.inputs().get(1), options, flags[2] != 0, beta);
  }

  static Op op(boolean transposed) {
    return transposed ? Op.T : Op.N;
  }

  Product product() {
    Product product = Product.of(a, b, options);
    return transposesResult ? product.transposed() : product;
  }
}
