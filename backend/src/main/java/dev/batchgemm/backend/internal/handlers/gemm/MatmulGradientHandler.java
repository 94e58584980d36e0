package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import dev.batchgemm.ops.internal.gemm.Gradients;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs the gradient of {@code matmul}, from A, B and the gradient of the result. */
final class MatmulGradientHandler implements OpHandler {
  @Override
  public String opName() {
    return "matmul_bp";
  }

  @Override
  public boolean accepts(OpCall call) {
    return call.inputs().size() == 3
        && MatmulArguments.haveOneFloatType(call, 3)
        && (MatmulArguments.isBatched(call)
            || MatmulArguments.hasVector(call)
            || NarrowProducts.takes(call, true));
  }

  /** ND4J has no gradient for vectors, nor for a batch that is itself the loss. */
  @Override
  public boolean stockIsRight(OpCall call) {
    return !MatmulArguments.hasVector(call)
        && call.inputs().get(2).rank() == call.inputs().get(0).rank()
        && MatmulArguments.stockIsRight(call);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    return call.inputs().subList(0, 2).stream()
        .map(input -> OpCall.dense(input.dataType(), input.shape(), input.ordering()))
        .toList();
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    MatmulArguments arguments = MatmulArguments.of(call);

    INDArray upstream = call.inputs().get(2);
    if (arguments.transposesResult() && !MatmulArguments.hasVector(call) && upstream.rank() >= 2) {
      upstream = upstream.swapAxes(upstream.rank() - 2, upstream.rank() - 1);
    }
    Gradients gradients =
        new Gradients(call.platform(), arguments.a(), arguments.b(), arguments.options(), upstream);
    gradients.targetForA(outputs.get(0));
    BatchArray targetB = gradients.targetForB(outputs.get(1));
    // The gradient of B is computed second, from arrays that the first must not overwrite.
    StagedOutputs staged = new StagedOutputs(call.platform(), List.of(arguments.a(), upstream));
    gradients.ofA(gradients.targetForA(staged.placeWithValue(outputs.get(0))), arguments.beta());
    gradients.ofB(targetB, arguments.beta());
    staged.deliver();
  }
}
