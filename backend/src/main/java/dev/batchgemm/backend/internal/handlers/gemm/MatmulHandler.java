package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@code Nd4j.matmul}, the {@code Mmul} op and SameDiff's {@code mmul} on batches. */
final class MatmulHandler implements OpHandler {
  @Override
  public String opName() {
    return "matmul";
  }

  @Override
  public boolean accepts(OpCall call) {
    return MatmulArguments.isBatched(call, 2);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    MatmulArguments arguments = MatmulArguments.of(call);
    Product product = arguments.product();
    // The order that ND4J gives, since reshape() and data() let programs depend on it.
    char order = arguments.a().ordering() == 'c' && arguments.b().ordering() == 'c' ? 'c' : 'f';
    return List.of(OpCall.dense(product.dataType(), product.shape(), order));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    MatmulArguments arguments = MatmulArguments.of(call);
    new Multiplier(call.platform()).store(arguments.product(), arguments.beta(), outputs.get(0));
  }
}
