package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import dev.batchgemm.ops.internal.einsum.Einsum;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs the gradient of {@code tensorMmul}, from X, Y and the gradient of the result. */
final class TensorMmulGradientHandler implements OpHandler {
  @Override
  public String opName() {
    return "tensormmul_bp";
  }

  @Override
  public boolean accepts(OpCall call) {
    return SummedAxes.areFloating(call, 3);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    return call.inputs().subList(0, 2).stream()
        .map(input -> OpCall.dense(input.dataType(), input.shape(), input.ordering()))
        .toList();
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    Einsum einsum = SummedAxes.einsum(call);
    INDArray upstream = call.inputs().get(2);
    einsum.checkGradient(0, upstream, outputs.get(0));
    einsum.checkGradient(1, upstream, outputs.get(1));
    // The gradient of Y is computed second, from arrays that the first must not overwrite.
    StagedOutputs staged =
        new StagedOutputs(call.platform(), List.of(call.inputs().get(0), upstream));
    einsum.storeGradient(0, upstream, staged.place(outputs.get(0)));
    einsum.storeGradient(1, upstream, outputs.get(1));
    staged.deliver();
  }
}
