package dev.batchgemm.backend.internal.handlers.einsum;

import java.util.List;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.ops.impl.reduce.TensorMmul;
import org.nd4j.linalg.api.ops.impl.reduce.TensorMmulBp;

/**
 * ND4J's {@code TensorMmul}, which misreads its own stored axes, with a right gradient. SameDiff
 * copies a graph through its stored form before it differentiates, and then gets this class. The
 * stored form is ND4J's own.
 */
public final class TensorMmulOp extends TensorMmul {
  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public TensorMmulOp() {}

  /** Leaves the axes where they are, in the integer arguments. */
  @Override
  public void configureFromArguments() {}

  /** Hands on its integers as they are, even with {@link LostAxes}. */
  @Override
  public List<SDVariable> doDiff(List<SDVariable> upstream) {
    TensorMmulBp gradient =
        new TensorMmulBp(sameDiff, larg(), rarg(), upstream.get(0), new int[2][0]);
    LostAxes.setIntegers(gradient, iArgs());
    return List.of(gradient.outputVariables());
  }
}
