package dev.batchgemm.backend.internal.handlers.factor;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OwnOpHandler;
import dev.batchgemm.ops.internal.factor.FactorGradientOp;
import dev.batchgemm.ops.internal.factor.FactorGradients;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@link FactorGradientOp}. */
final class FactorGradientHandler extends OwnOpHandler {
  FactorGradientHandler() {
    super(FactorGradientOp.NAME, 33, 3, -1, FactorGradientOp::new);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    return of(call).realInputs().stream()
        .map(input -> OpCall.dense(input.dataType(), input.shape(), 'c'))
        .toList();
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    of(call).store(call.platform(), outputs);
  }

  private static FactorGradients of(OpCall call) {
    return new FactorGradients(Request.stored(call.integers(), call.reals()), call.inputs());
  }
}
