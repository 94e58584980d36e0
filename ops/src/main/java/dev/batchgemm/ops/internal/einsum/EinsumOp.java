package dev.batchgemm.ops.internal.einsum;

import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The op that contracts its inputs. */
public final class EinsumOp extends EquationOp {
  /** The name under which ND4J knows this op, and saved graphs hold it. */
  public static final String NAME = "batchgemm_einsum";

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public EinsumOp() {}

  private EinsumOp(String equation, SDVariable... operands) {
    super(equation, 0, operands);
  }

  /** Checks what is known of the operands, adds the op to their graph and returns its value. */
  public static SDVariable addToGraph(String equation, SDVariable... operands) {
    Equation.parse(equation).checkOperandCount(operands.length);
    checkInputs(
        IntStream.range(0, operands.length).mapToObj(Einsum::name).toList(), false, operands);
    return new EinsumOp(equation, operands.clone()).outputVariable();
  }

  /** Makes a direct call, which ND4J's profiler and its NaN and Inf checks see as this op. */
  public static INDArray call(@Nullable INDArray result, String equation, INDArray... operands) {
    Einsum einsum = Einsum.active(equation, operands);
    Supplier<List<INDArray>> call =
        () -> {
          if (result == null) {
            return List.of(einsum.compute());
          }
          einsum.store(result);
          return List.of(result);
        };
    if (!ActiveBackend.isProfiling()) {
      return call.get().get(0);
    }
    EinsumOp op = new EinsumOp();
    op.setArguments(equation, 0);
    return op.profile(call, operands).get(0);
  }

  @Override
  public String opName() {
    return NAME;
  }

  /** Returns one op for each input, so that a gradient that nobody needs is never computed. */
  @Override
  public List<SDVariable> doDiff(List<SDVariable> upstream) {
    String equation = equation(iArgs()).text();
    SDVariable[] inputs = Arrays.copyOf(args(), args().length + 1);
    inputs[inputs.length - 1] = upstream.get(0);
    return IntStream.range(0, inputs.length - 1)
        .mapToObj(operand -> new EinsumGradientOp(equation, operand, inputs).outputVariable())
        .toList();
  }
}
