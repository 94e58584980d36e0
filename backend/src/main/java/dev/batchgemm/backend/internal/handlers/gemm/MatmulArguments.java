package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import dev.batchgemm.ops.internal.gemm.Product;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.buffer.DataType;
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

  /** Returns whether the first so many inputs have one floating-point type, and A and B an axis. */
  static boolean haveOneFloatType(OpCall call, int count) {
    List<INDArray> inputs = call.inputs();
    DataType type = inputs.get(0).dataType();
    for (int i = 1; i < count; i++) {
      if (inputs.get(i).dataType() != type) {
        return false;
      }
    }
    return type.isFPType()
        && Math.min(inputs.get(0).rank(), inputs.get(1).rank()) >= 1
        && !call.op().isInplaceCall();
  }

  static boolean hasVector(OpCall call) {
    return call.inputs().get(0).rank() == 1 || call.inputs().get(1).rank() == 1;
  }

  static boolean isBatched(OpCall call) {
    return Math.max(call.inputs().get(0).rank(), call.inputs().get(1).rank()) >= 3;
  }

  /**
   * Returns whether ND4J computes a call right. It broadcasts nothing, refuses empty operands, sums
   * 16-bit numbers in 16 bits, scales outputs that it has not cleared, and overwrites its inputs.
   */
  static boolean stockIsRight(OpCall call) {
    MatmulArguments arguments = of(call);
    long[] left = arguments.a.shape();
    long[] right = arguments.b.shape();
    int batchRank = Math.max(0, left.length - 2);
    boolean sameBatch =
        left.length == right.length && Arrays.equals(left, 0, batchRank, right, 0, batchRank);
    if ((isBatched(call) && !sameBatch)
        || arguments.a.dataType().width() < Float.BYTES
        || (!call.outputsGiven() && call.reals().length > 1 && call.reals()[1] != 0)
        || call.inputs().stream().anyMatch(INDArray::isEmpty)) {
      return false;
    }
    call.inputs().forEach(input -> ArrayChecks.checkMemory("an input", input));
    call.outputs().forEach(output -> ArrayChecks.checkMemory("an output", output));
    return call.outputs().stream()
        .noneMatch(new StagedOutputs(call.platform(), call.inputs())::clashes);
  }

  /** Returns the order of ND4J's new result, on which reshape() and data() let programs depend. */
  static char stockOrder(INDArray a, INDArray b) {
    return a.ordering() == 'c' && b.ordering() == 'c' ? 'c' : 'f';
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
