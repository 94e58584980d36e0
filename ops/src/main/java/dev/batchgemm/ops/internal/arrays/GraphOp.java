package dev.batchgemm.ops.internal.arrays;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.factory.Nd4j;

/**
 * One of our own ops. Its whole state is its integer, real and boolean arguments, which is all that
 * SameDiff stores. A subclass needs a public constructor without parameters, for loading.
 */
public abstract class GraphOp extends DynamicCustomOp {
  /** Creates an op that belongs to no graph yet. */
  protected GraphOp() {}

  /** Adds an op to the graph of its inputs. */
  protected GraphOp(SDVariable... inputs) {
    super(inputs[0].getSameDiff(), inputs);
  }

  /**
   * Refuses inputs that are null, or not of one graph and one floating-point type, and a backend
   * that cannot run our ops.
   *
   * @param names what messages call the inputs; there may be more of them than inputs
   */
  @SuppressWarnings("ReferenceEquality") // Two graphs that are equal are still two graphs.
  public static void checkInputs(List<String> names, boolean complex, SDVariable... inputs) {
    ActiveBackend.requireOurs();
    for (int i = 0; i < inputs.length; i++) {
      String name = names.get(i);
      SDVariable input = Objects.requireNonNull(inputs[i], name + " is null; expected a variable");
      if (input.getSameDiff() != inputs[0].getSameDiff()) {
        throw new IllegalArgumentException(
            name + " is in another graph; expected that of " + names.get(0));
      }
      ArrayChecks.elementType(name, input.dataType(), complex);
      ArrayChecks.checkSameType(name, input.dataType(), inputs[0].dataType());
    }
  }

  /**
   * Makes a direct call, and shows it to ND4J's profiler and its NaN and Inf checks as this op. An
   * op costs more than a small call, so make one only if {@link ActiveBackend#isProfiling}.
   */
  public final List<INDArray> profile(Supplier<List<INDArray>> call, INDArray... inputs) {
    DefaultOpExecutioner executioner = (DefaultOpExecutioner) Nd4j.getExecutioner();
    // The arrays join the op afterwards, so that bad ones get our messages rather than ND4J's.
    long start = executioner.profilingConfigurableHookIn(this, null);
    List<INDArray> results = call.get();
    addInputArgument(inputs);
    results.forEach(this::addOutputArgument);
    executioner.profilingConfigurableHookOut(this, null, start);
    return results;
  }

  /** Returns 1. An op with more outputs says so here. */
  @Override
  public int getNumOutputs() {
    return 1;
  }

  /** Gives every output the type of the first input. */
  @Override
  public List<DataType> calculateOutputDataTypes(List<DataType> inputTypes) {
    return Collections.nCopies(getNumOutputs(), inputTypes.get(0));
  }

  @Override
  public Map<String, Object> propertiesForFunction() {
    return new HashMap<>();
  }

  @Override
  public void setPropertiesForFunction(Map<String, Object> properties) {}

  /** Runs when a graph is loaded. An op refuses arguments of an unknown format here. */
  @Override
  public void configureFromArguments() {}
}
