package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.ops.GemmOptions;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The op {@code alpha * op(A) * op(B) + beta * C}. C is the third input if there is one, and
 * otherwise the output's old value.
 */
public final class BatchGemmOp extends OptionsOp {
  /** The name under which ND4J knows this op, and saved graphs hold it. */
  public static final String NAME = "batchgemm";

  private static final List<String> INPUTS = List.of("A", "B", "C");

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public BatchGemmOp() {}

  private BatchGemmOp(GemmOptions options, SDVariable... inputs) {
    super(options, inputs);
  }

  /**
   * Checks what is known of A, B and perhaps C, adds the op to their graph and returns its value.
   */
  public static SDVariable addToGraph(GemmOptions options, SDVariable... inputs) {
    checkInputs(INPUTS, options.isComplex(), inputs);
    if (inputs.length < INPUTS.size()) {
      Multiplier.checkNoBeta(options);
    }
    return new BatchGemmOp(options, inputs).outputVariable();
  }

  /** Makes a direct call, and shows it to ND4J's profiler and its NaN and Inf checks as this op. */
  public static INDArray runProfiled(
      INDArray a, INDArray b, @Nullable INDArray c, GemmOptions options) {

    BatchGemmOp op = new BatchGemmOp();
    op.setOptions(options);
    return op.profile(() -> List.of(Multiplier.active().multiply(a, b, c, options)), a, b).get(0);
  }

  @Override
  public String opName() {
    return NAME;
  }

  /** Returns one op for each input, so that a gradient that nobody needs is never computed. */
  @Override
  public List<SDVariable> doDiff(List<SDVariable> upstream) {
    return IntStream.range(0, args().length)
        .mapToObj(
            input ->
                new BatchGemmGradientOp(options(), input, arg(0), arg(1), upstream.get(0))
                    .outputVariable())
        .toList();
  }
}
