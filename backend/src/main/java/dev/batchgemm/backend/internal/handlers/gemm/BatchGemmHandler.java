package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OwnOpHandler;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import dev.batchgemm.ops.internal.gemm.BatchGemmOp;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import dev.batchgemm.ops.internal.gemm.StoredFormat;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@link BatchGemmOp}. */
final class BatchGemmHandler extends OwnOpHandler {
  BatchGemmHandler() {
    super(BatchGemmOp.NAME, 1, 2, 1, BatchGemmOp::new);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    Product product = product(call, StoredFormat.options(call.integers(), call.reals()));
    return List.of(OpCall.dense(product.dataType(), product.shape(), 'c'));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    GemmOptions options = StoredFormat.options(call.integers(), call.reals());
    Product product = product(call, options);
    Multiplier multiplier = new Multiplier(call.platform());
    List<INDArray> inputs = call.inputs();
    INDArray output = outputs.get(0);
    if (inputs.size() == 2 && !call.outputsGiven()) {
      Multiplier.checkNoBeta(options);
    }
    if (inputs.size() == 2 || options.beta().isZero() || inputs.get(2) == output) {
      multiplier.store(product, options.beta(), output);
      return;
    }
    product.checkMatches(product.readResult("the output", output).writable());
    StagedOutputs staged = new StagedOutputs(call.platform(), inputs);
    INDArray sum = staged.place(output);
    Copies.assign(sum, inputs.get(2));
    multiplier.store(product, options.beta(), sum);
    staged.deliver();
  }

  private static Product product(OpCall call, GemmOptions options) {
    List<INDArray> inputs = call.inputs();
    if (inputs.size() < 2 || inputs.size() > 3) {
      throw new IllegalArgumentException(
          BatchGemmOp.NAME + " has " + inputs.size() + " inputs; expected A, B and perhaps C");
    }
    Product product = Product.of(inputs.get(0), inputs.get(1), options);
    if (inputs.size() == 3) {
      product.checkMatches(product.readResult("C", inputs.get(2)));
    }
    return product;
  }
}
