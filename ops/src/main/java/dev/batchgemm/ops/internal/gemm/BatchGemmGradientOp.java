package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.ops.GemmOptions;
import org.nd4j.autodiff.samediff.SDVariable;

/**
 * The gradient of one input of a {@link BatchGemmOp}, from A, B and the gradient of its result. It
 * has that op's arguments, and then the index of the input.
 */
public final class BatchGemmGradientOp extends OptionsOp {
  /** The name under which ND4J knows this op. */
  public static final String NAME = "batchgemm_bp";

  /** Where the index of the input stands among the integer arguments. */
  public static final int INPUT_ARGUMENT = StoredFormat.INTEGERS;

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public BatchGemmGradientOp() {}

  BatchGemmGradientOp(
      GemmOptions options, int input, SDVariable a, SDVariable b, SDVariable upstream) {
    super(options, a, b, upstream);
    addIArgument(input);
  }

  @Override
  public String opName() {
    return NAME;
  }
}
