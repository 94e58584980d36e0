package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import java.util.List;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Runs {@code Nd4j.matmul}, the {@code Mmul} op and SameDiff's {@code mmul} on batches, and in
 * imported graphs.
 */
final class MatmulHandler implements OpHandler {
  @Override
  public String opName() {
    return "matmul";
  }

  @Override
  public List<String> aliases() {
    return List.of("mmul", "mMul", "gemm", "gemv", "dot");
  }

  @Override
  public boolean accepts(OpCall call) {
    int inputs = call.inputs().size();
    if (inputs < 2 || inputs > 3 || !MatmulArguments.haveOneFloatType(call, 2)) {
      return false;
    }
    return isImported(call)
        || (inputs == 2
            && (MatmulArguments.isBatched(call)
                || transposesVector(call)
                || NarrowProducts.takes(call, false)));
  }

  @Override
  public boolean stockIsRight(OpCall call) {
    return !isImported(call) && !transposesVector(call) && MatmulArguments.stockIsRight(call);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    MatmulArguments arguments = MatmulArguments.of(call);
    Product product = arguments.product();
    char order = MatmulArguments.stockOrder(arguments.a(), arguments.b());
    return List.of(OpCall.dense(product.dataType(), product.shape(), order));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    MatmulArguments arguments = MatmulArguments.of(call);
    if (isImported(call)) {
      runImported(call, arguments, outputs.get(0));
    } else {
      new Multiplier(call.platform()).store(arguments.product(), arguments.beta(), outputs.get(0));
    }
  }

  @Override
  public List<DifferentialFunction> opClasses() {
    return List.of(new MatmulOp());
  }

  /** ND4J refuses that, although it changes nothing. */
  private static boolean transposesVector(OpCall call) {
    return MatmulArguments.hasVector(call) && MatmulArguments.of(call).transposesResult();
  }

  private static boolean isImported(OpCall call) {
    return call.inGraph() && ImportedFactors.differ(call.inputs().size(), call.reals());
  }

  /** Makes the direct call that was meant, which stays with ND4J wherever any other would. */
  private static void runImported(OpCall call, MatmulArguments arguments, INDArray output) {
    ImportedFactors factors = ImportedFactors.of(call.inputs().size(), call.reals());
    MMulTranspose flags =
        new MMulTranspose(
            arguments.options().opA() == Op.T,
            arguments.options().opB() == Op.T,
            arguments.transposesResult());
    Nd4j.exec(new Mmul(arguments.a(), arguments.b(), output, factors.alpha(), 0, flags));
    if (factors.beta() != 0) {
      INDArray c = call.inputs().get(2);
      output.addi(factors.beta() == 1 ? c : c.mul(factors.beta()));
    }
  }
}
