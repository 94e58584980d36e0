package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/**
 * Takes over one of ND4J's attention ops. Their integer arguments say whether to scale and, but for
 * gradients, whether to return the weights too.
 */
public abstract sealed class AttentionHandler implements OpHandler {
  private final boolean projected;
  private final boolean gradient;

  private AttentionHandler(boolean projected, boolean gradient) {
    this.projected = projected;
    this.gradient = gradient;
  }

  @Override
  public String opName() {
    return (projected ? "multi_head_" : "") + "dot_product_attention" + (gradient ? "_bp" : "");
  }

  @Override
  public boolean accepts(OpCall call) {
    return call.integers().length >= (gradient ? 1 : 2)
        && AttentionInputs.of(call.inputs(), projected, gradient) != null;
  }

  /** ND4J lets a hidden key through, and sums 16-bit numbers in 16 bits. */
  @Override
  public boolean stockIsRight(OpCall call) {
    AttentionInputs inputs = inputs(call);
    return inputs.mask() == null && inputs.queries().dataType().width() >= Float.BYTES;
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    AttentionInputs inputs = inputs(call);
    DataType type = inputs.queries().dataType();
    if (gradient) {
      return inputs.operands().stream()
          .map(operand -> OpCall.dense(type, operand.shape(), operand.ordering()))
          .toList();
    }
    LongShapeDescriptor output = OpCall.dense(type, inputs.outputShape(), 'c');
    return call.integers()[1] == 0
        ? List.of(output)
        : List.of(output, OpCall.dense(type, inputs.weightsShape(), 'c'));
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    for (int i = 0; i < call.inputs().size(); i++) {
      ArrayChecks.checkMemory("input " + i + " of " + opName(), call.inputs().get(i));
    }
    List<LongShapeDescriptor> expected = outputShapes(call);
    for (int i = 0; i < outputs.size(); i++) {
      checkOutput("output " + i + " of " + opName(), outputs.get(i), expected.get(i));
    }
    StagedOutputs staged = new StagedOutputs(call.platform(), call.inputs());
    new AttentionCall(call.platform().forVaryingSizes(), inputs(call), call.integers()[0] != 0)
        .computeInto(outputs.stream().map(staged::place).toList());
    staged.deliver();
  }

  private AttentionInputs inputs(OpCall call) {
    return Objects.requireNonNull(AttentionInputs.of(call.inputs(), projected, gradient));
  }

  private static void checkOutput(String name, INDArray output, LongShapeDescriptor expected) {
    ArrayChecks.checkMemory(name, output);
    ArrayChecks.checkWritable(name, output);
    if (output.dataType() != expected.dataType()
        || !Arrays.equals(output.shape(), expected.getShape())) {
      throw new IllegalArgumentException(
          "%s is %s %s; expected %s %s"
              .formatted(
                  name,
                  output.dataType(),
                  Arrays.toString(output.shape()),
                  expected.dataType(),
                  Arrays.toString(expected.getShape())));
    }
  }

  /** {@code dot_product_attention}. */
  public static final class Plain extends AttentionHandler {
    /** For {@link java.util.ServiceLoader}. */
    public Plain() {
      super(false, false);
    }
  }

  /** {@code dot_product_attention_bp}. */
  public static final class PlainGradient extends AttentionHandler {
    /** For {@link java.util.ServiceLoader}. */
    public PlainGradient() {
      super(false, true);
    }
  }

  /** {@code multi_head_dot_product_attention}. */
  public static final class MultiHead extends AttentionHandler {
    /** For {@link java.util.ServiceLoader}. */
    public MultiHead() {
      super(true, false);
    }
  }

  /** {@code multi_head_dot_product_attention_bp}. */
  public static final class MultiHeadGradient extends AttentionHandler {
    /** For {@link java.util.ServiceLoader}. */
    public MultiHeadGradient() {
      super(true, true);
    }
  }
}
