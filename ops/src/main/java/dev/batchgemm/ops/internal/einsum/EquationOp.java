package dev.batchgemm.ops.internal.einsum;

import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.ops.internal.arrays.GraphOp;
import java.util.Arrays;
import org.nd4j.autodiff.samediff.SDVariable;

/**
 * An op whose state is an equation, in its integer arguments. Saved graphs hold these numbers: give
 * a new meaning a new version, and go on reading the old ones.
 *
 * <p>Version 1 has the version, the number of the operand whose gradient is wanted (0 where the op
 * is no gradient), and then the equation, one ASCII code at a time.
 */
public abstract class EquationOp extends GraphOp {
  private static final long VERSION = 1;
  private static final int TEXT_AT = 2;

  EquationOp() {}

  EquationOp(String equation, int operand, SDVariable... inputs) {
    super(inputs);
    setArguments(equation, operand);
  }

  /** Returns the equation that an op's integer arguments hold. */
  public static Equation equation(long[] integers) {
    if (integers.length < TEXT_AT || integers[0] != VERSION) {
      throw new IllegalArgumentException(
          "The op's integers start with %s; expected version %d and an operand's number. A later release of BatchGemm may read it."
              .formatted(
                  Arrays.toString(Arrays.copyOf(integers, Math.min(integers.length, TEXT_AT))),
                  VERSION));
    }
    StringBuilder text = new StringBuilder();
    for (int i = TEXT_AT; i < integers.length; i++) {
      text.append(integers[i] >= 0 && integers[i] <= Byte.MAX_VALUE ? (char) integers[i] : '?');
    }
    return Equation.parse(text.toString());
  }

  /** Returns the operand whose gradient an op's integer arguments ask for. */
  public static int operand(long[] integers) {
    int count = equation(integers).operands().size();
    if (integers[1] < 0 || integers[1] >= count) {
      throw new IllegalArgumentException(
          "The gradient of operand %d is asked for; expected 0 to %d"
              .formatted(integers[1], count - 1));
    }
    return (int) integers[1];
  }

  final void setArguments(String equation, int operand) {
    addIArgument(VERSION, operand);
    addIArgument(equation.chars().toArray());
  }

  @Override
  public void configureFromArguments() {
    equation(iArgs());
  }
}
