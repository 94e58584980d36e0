package dev.batchgemm.backend.internal.handlers.gemm;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ops.DynamicCustomOp;

/**
 * ND4J's {@code BatchMmul} with a right gradient. SameDiff copies a graph through its stored form
 * before it differentiates, and then gets this class. The stored form is ND4J's own.
 */
public final class ListOp extends DynamicCustomOp {
  static final String NAME = "batched_gemm";

  /** Two transposition flags, six sizes that we take from the arrays instead, and the count. */
  static final int INTEGERS = 9;

  /**
   * The inputs before the matrices: SameDiff's own alphas of 1 and betas of 0. It makes them
   * trainable, so weight decay would change the product if they were used.
   */
  static final int FACTORS = 2;

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public ListOp() {}

  private ListOp(SameDiff graph, SDVariable[] inputs, boolean transposeA, boolean transposeB) {
    super(graph, inputs);
    long[] integers = new long[INTEGERS];
    integers[0] = transposeA ? 1 : 0;
    integers[1] = transposeB ? 1 : 0;
    integers[INTEGERS - 1] = (inputs.length - FACTORS) / 2L;
    addIArgument(integers);
  }

  @Override
  public String opName() {
    return NAME;
  }

  @Override
  public int getNumOutputs() {
    return getIArgument(INTEGERS - 1).intValue();
  }

  @Override
  public List<DataType> calculateOutputDataTypes(List<DataType> inputTypes) {
    return inputTypes.subList(FACTORS, FACTORS + getNumOutputs());
  }

  /** Ignores the properties, which repeat the integer arguments. */
  @Override
  public void setPropertiesForFunction(Map<String, Object> properties) {}

  @Override
  public List<SDVariable> doDiff(List<SDVariable> upstream) {
    List<SDVariable> inputs = Arrays.asList(args());
    List<SDVariable> a = inputs.subList(FACTORS, FACTORS + upstream.size());
    List<SDVariable> b = inputs.subList(FACTORS + upstream.size(), inputs.size());
    boolean transposeA = getIArgument(0) != 0;
    boolean transposeB = getIArgument(1) != 0;
    List<SDVariable> gradients = new ArrayList<>();
    inputs.subList(0, FACTORS).forEach(factor -> gradients.add(sameDiff.zerosLike(factor)));
    gradients.addAll(
        transposeA
            ? multiply(b, transposeB, upstream, true)
            : multiply(upstream, false, b, !transposeB));
    gradients.addAll(
        transposeB
            ? multiply(upstream, true, a, transposeA)
            : multiply(a, !transposeA, upstream, false));
    return gradients;
  }

  private List<SDVariable> multiply(
      List<SDVariable> left,
      boolean transposeLeft,
      List<SDVariable> right,
      boolean transposeRight) {
    SDVariable[] inputs =
        Stream.of(List.of(arg(0), arg(1)), left, right)
            .flatMap(List::stream)
            .toArray(SDVariable[]::new);
    return List.of(new ListOp(sameDiff, inputs, transposeLeft, transposeRight).outputVariables());
  }
}
