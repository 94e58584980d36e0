package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OwnOpHandler;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.BatchGemmGradientOp;
import dev.batchgemm.ops.internal.gemm.Gradients;
import dev.batchgemm.ops.internal.gemm.Product;
import dev.batchgemm.ops.internal.gemm.StoredFormat;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@link BatchGemmGradientOp}. */
final class BatchGemmGradientHandler extends OwnOpHandler {
  BatchGemmGradientHandler() {
    super(BatchGemmGradientOp.NAME, 2, 3, 1, BatchGemmGradientOp::new);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    int input = input(call);
    List<INDArray> inputs = call.inputs();
    Product product = Product.of(inputs.get(0), inputs.get(1), options(call));
    long[] shape = input < 2 ? inputs.get(input).shape() : product.shape();
    return List.of(OpCall.dense(product.dataType(), shape, 'c'));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    List<INDArray> inputs = call.inputs();
    Gradients gradients =
        new Gradients(call.platform(), inputs.get(0), inputs.get(1), options(call), inputs.get(2));
    INDArray output = outputs.get(0);
    switch (input(call)) {
      case 0 -> gradients.ofA(gradients.targetForA(output), Scalar.ZERO);
      case 1 -> gradients.ofB(gradients.targetForB(output), Scalar.ZERO);
      default -> gradients.ofC(output);
    }
  }

  private static GemmOptions options(OpCall call) {
    return StoredFormat.options(call.integers(), call.reals());
  }

  private static int input(OpCall call) {
    long[] integers = call.integers();
    int at = BatchGemmGradientOp.INPUT_ARGUMENT;
    if (call.inputs().size() != 3
        || integers.length <= at
        || integers[at] < 0
        || integers[at] > 2) {
      throw new IllegalArgumentException(
          "%s has %d inputs and the integers %s; expected 3 inputs, and 0, 1 or 2 at index %d"
              .formatted(
                  BatchGemmGradientOp.NAME, call.inputs().size(), Arrays.toString(integers), at));
    }
    return (int) integers[at];
  }
}
