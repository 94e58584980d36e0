package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OwnOpHandler;
import dev.batchgemm.ops.internal.einsum.Einsum;
import dev.batchgemm.ops.internal.einsum.EinsumGradientOp;
import dev.batchgemm.ops.internal.einsum.EquationOp;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@link EinsumGradientOp}. */
final class EinsumGradientHandler extends OwnOpHandler {
  EinsumGradientHandler() {
    super(EinsumGradientOp.NAME, 17, -1, 1, EinsumGradientOp::new);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    Einsum einsum = einsum(call);
    INDArray operand = call.inputs().get(EquationOp.operand(call.integers()));
    return List.of(OpCall.dense(einsum.dataType(), operand.shape(), 'c'));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    Einsum einsum = einsum(call);
    INDArray upstream = call.inputs().get(call.inputs().size() - 1);
    einsum.storeGradient(EquationOp.operand(call.integers()), upstream, outputs.get(0));
  }

  private static Einsum einsum(OpCall call) {
    List<INDArray> operands = call.inputs().subList(0, Math.max(call.inputs().size() - 1, 0));
    return new Einsum(call.platform(), EquationOp.equation(call.integers()), operands);
  }
}
