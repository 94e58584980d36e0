package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/**
 * Takes over one of ND4J's attention ops. Their integer arguments say whether to scale and, but for
 * gradients, whether to return the weights too.
 */
public abstract sealed class AttentionHandler implements OpHandler {
  /** A run's arrays on a CPU: more spreads a call's cost, less stays cached (layers-attention). */
  private static final long CPU_RUN_BYTES = 4 << 20;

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
    // ND4J's attention is faster than our products in plain Java.
    boolean inJava =
        call.platform().device() instanceof CpuDevice cpu && cpu.engine() == CpuEngine.JAVA;
    return !inJava
        && call.integers().length >= (gradient ? 1 : 2)
        && AttentionInputs.of(call.inputs(), projected, gradient) != null;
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
    AttentionInputs inputs = inputs(call);
    Multiplier multiplier = new Multiplier(call.platform());
    Softmax softmax = new ComposedSoftmax();
    // A GPU is held up by its launches, not by its cache.
    long runBytes = Examples.KEPT_BYTES / 2;
    if (multiplier.platform().device() instanceof CpuDevice cpu) {
      softmax = new FusedSoftmax(multiplier.platform(), cpu, softmax);
      runBytes = CPU_RUN_BYTES;
    }
    Attention attention = new Attention(multiplier, softmax, call.integers()[0] != 0);
    DenseOutputs dense = new DenseOutputs(call, outputs, outputShapes(call));
    Examples.inRuns(
        inputs.queries().size(0),
        Math.max(1, runBytes / bytesPerExample(inputs)),
        examples -> {
          List<INDArray> results = new ArrayList<>(dense.arrays());
          // The outputs after the third are the projections' gradients, which all examples share.
          results.subList(0, Math.min(3, results.size())).replaceAll(examples::of);
          if (gradient) {
            Scalar keep = examples.from() == 0 ? Scalar.ZERO : Scalar.ONE;
            attention.backward(inputs.on(examples), results, keep);
          } else {
            INDArray weights = results.size() > 1 ? results.get(1) : null;
            attention.forward(inputs.on(examples), results.get(0), weights);
          }
        });
    dense.deliver();
  }

  private AttentionInputs inputs(OpCall call) {
    return Objects.requireNonNull(AttentionInputs.of(call.inputs(), projected, gradient));
  }

  /** Returns about how much working memory one example needs. */
  private long bytesPerExample(AttentionInputs in) {
    long[] weights = in.weightsShape();
    long entries = ArrayUtil.prodLong(weights) / weights[0];
    if (projected) {
      long headSizes = in.projections().get(0).size(1) + in.projections().get(2).size(1);
      entries += weights[1] * headSizes * (weights[2] + weights[3]);
    }
    return entries * (gradient ? 2 : 1) * in.queries().dataType().width();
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
