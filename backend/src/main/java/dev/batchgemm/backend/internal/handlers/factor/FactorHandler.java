package dev.batchgemm.backend.internal.handlers.factor;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OwnOpHandler;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.FactorInputs;
import dev.batchgemm.ops.internal.factor.FactorOp;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@link FactorOp}. */
final class FactorHandler extends OwnOpHandler {
  FactorHandler() {
    super(FactorOp.NAME, 32, 1, -1, FactorOp::new);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    FactorInputs inputs = of(call).inputs();
    return Request.stored(call.integers(), call.reals()).routine().outputs().stream()
        .map(slot -> OpCall.dense(inputs.typeOf(slot), inputs.shapeOf(slot), 'c'))
        .toList();
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    of(call).run(call.platform(), outputs, null);
  }

  private static FactorCall of(OpCall call) {
    return new FactorCall(
        Request.stored(call.integers(), call.reals()), call.inputs().toArray(new INDArray[0]));
  }
}
