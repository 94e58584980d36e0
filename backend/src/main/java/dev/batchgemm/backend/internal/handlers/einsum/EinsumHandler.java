package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OwnOpHandler;
import dev.batchgemm.ops.internal.einsum.Einsum;
import dev.batchgemm.ops.internal.einsum.EinsumOp;
import dev.batchgemm.ops.internal.einsum.EquationOp;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@link EinsumOp}. */
final class EinsumHandler extends OwnOpHandler {
  EinsumHandler() {
    super(EinsumOp.NAME, 16, -1, 1, EinsumOp::new);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    Einsum einsum = einsum(call);
    return List.of(OpCall.dense(einsum.dataType(), einsum.shape(), 'c'));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    einsum(call).store(outputs.get(0));
  }

  private static Einsum einsum(OpCall call) {
    return new Einsum(call.platform(), EquationOp.equation(call.integers()), call.inputs());
  }
}
