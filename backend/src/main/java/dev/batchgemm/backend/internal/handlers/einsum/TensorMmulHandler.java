package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.ops.internal.einsum.Einsum;
import java.util.List;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs {@code Nd4j.tensorMmul} and SameDiff's {@code tensorMmul}. Like ND4J, it ignores flags. */
final class TensorMmulHandler implements OpHandler {
  /** Where m and n reach this, ND4J's copies cost little. */
  private static final long LARGE = 256;

  /** Where k also reaches this, its BLAS is as fast as we, or faster (einsum-stock). */
  private static final long DEEP = 64;

  @Override
  public String opName() {
    return "tensordot";
  }

  @Override
  public List<String> aliases() {
    return List.of("tensormmul");
  }

  @Override
  public boolean accepts(OpCall call) {
    return SummedAxes.areFloating(call, 2) && !(stockIsRight(call) && isLarge(call));
  }

  /** ND4J sums half in half, and has neither bfloat16 nor empty axes. */
  @Override
  public boolean stockIsRight(OpCall call) {
    DataType type = call.inputs().get(0).dataType();
    return (type == DataType.FLOAT || type == DataType.DOUBLE)
        && SummedAxes.areComplete(call.integers())
        && call.inputs().stream().allMatch(input -> input.length() > 0);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    Einsum einsum = SummedAxes.einsum(call);
    return List.of(OpCall.dense(einsum.dataType(), einsum.shape(), 'c'));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    SummedAxes.einsum(call).store(outputs.get(0));
  }

  @Override
  public List<DifferentialFunction> opClasses() {
    return List.of(new TensorMmulOp());
  }

  private static boolean isLarge(OpCall call) {
    INDArray x = call.inputs().get(0);
    long[] integers = call.integers();
    long k = 1;
    for (int i = 1; i <= integers[0] && x.rank() > 0; i++) {
      k *= x.shape()[Math.floorMod(integers[i], x.rank())];
    }
    return k >= DEEP && Math.min(x.length(), call.inputs().get(1).length()) / k >= LARGE;
  }
}
