package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Item;
import dev.batchgemm.ops.internal.arrays.ListOverlap;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import dev.batchgemm.ops.internal.gemm.Product;
import dev.batchgemm.ops.internal.gemm.ProductList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.custom.BatchMmul;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@code NDBase.batchMmul} and {@code SameDiff.batchMmul}, which multiply two lists. */
final class ListHandler implements OpHandler {
  @Override
  public String opName() {
    return ListOp.NAME;
  }

  /** Leaves the op alone if it was built by name: its arguments are then those of BLAS. */
  @Override
  public boolean accepts(OpCall call) {
    return (call.op() instanceof BatchMmul || call.op() instanceof ListOp)
        && call.integers().length == ListOp.INTEGERS;
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    return products(call).stream().map(p -> OpCall.dense(p.dataType(), p.shape(), 'c')).toList();
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    List<Product> products = products(call);
    // Outputs that a user chose may overlap any input; those of SameDiff never do.
    BitSet aside =
        call.outputsGiven() && !call.inGraph()
            ? ListOverlap.find(call.platform(), call.inputs(), outputs)
            : new BitSet();
    StagedOutputs staged = new StagedOutputs(call.platform(), call.inputs());
    ProductList list = new ProductList();
    for (int i = 0; i < products.size(); i++) {
      Product product = products.get(i);
      BatchArray output = BatchArray.output("output " + i, outputs.get(i), Item.MATRIX);
      if (aside.get(i)) {
        product.checkMatches(output);
        output = BatchArray.output(output.name(), staged.aside(output.array()), Item.MATRIX);
      }
      list.add(product, output);
    }
    list.run(call.platform());
    staged.deliver();
  }

  @Override
  public List<DifferentialFunction> opClasses() {
    return List.of(new ListOp());
  }

  private static List<Product> products(OpCall call) {
    long[] integers = call.integers();
    long count = integers[ListOp.INTEGERS - 1];
    List<INDArray> inputs = call.inputs();
    int first = call.inGraph() ? ListOp.FACTORS : 0;
    if (inputs.size() - first != 2 * count) {
      throw new IllegalArgumentException(
          "inputsB has %d matrices; expected %d, as inputsA has"
              .formatted(inputs.size() - first - count, count));
    }
    List<Product> products = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      BatchArray a = matrix("inputsA[" + i + "]", inputs.get(first + i), integers[0]);
      BatchArray b = matrix("inputsB[" + i + "]", inputs.get(first + (int) count + i), integers[1]);
      products.add(new Product(Scalar.ONE, a, b));
    }
    return products;
  }

  private static BatchArray matrix(String name, INDArray array, long transposed) {
    if (array.rank() != 2) {
      throw new IllegalArgumentException(
          name + " has shape " + Arrays.toString(array.shape()) + "; expected [rows, columns]");
    }
    return BatchArray.input(name, array, Item.MATRIX).apply(MatmulArguments.op(transposed != 0));
  }
}
