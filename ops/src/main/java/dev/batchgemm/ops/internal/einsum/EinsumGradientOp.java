package dev.batchgemm.ops.internal.einsum;

import org.nd4j.autodiff.samediff.SDVariable;

/** The gradient of one input of an {@link EinsumOp}, from all of them and that of its result. */
public final class EinsumGradientOp extends EquationOp {
  /** The name under which ND4J knows this op. */
  public static final String NAME = "batchgemm_einsum_bp";

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public EinsumGradientOp() {}

  EinsumGradientOp(String equation, int operand, SDVariable... inputs) {
    super(equation, operand, inputs);
  }

  @Override
  public String opName() {
    return NAME;
  }
}
