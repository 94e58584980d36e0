package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.GraphOp;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.buffer.DataType;

/** Any factor routine as an op, whose arguments are a {@link Request}. */
public final class FactorOp extends GraphOp {
  /** The name under which ND4J knows this op, and saved graphs hold it. */
  public static final String NAME = "batchgemm_linalg";

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public FactorOp() {}

  /** Creates an op that belongs to no graph. */
  public FactorOp(Request request) {
    addIArgument(request.integers());
    addTArgument(request.tolerance());
  }

  private FactorOp(Request request, SDVariable... inputs) {
    super(inputs);
    addIArgument(request.integers());
    addTArgument(request.tolerance());
  }

  /** Checks what is known of the inputs, adds the op to their graph and returns its results. */
  @SuppressWarnings("ReferenceEquality") // Two graphs that are equal are still two graphs.
  public static List<SDVariable> addToGraph(Request request, SDVariable... inputs) {
    List<String> names = new ArrayList<>();
    List<SDVariable> reals = new ArrayList<>();
    for (int x = 0; x < inputs.length; x++) {
      Slot slot = request.routine().inputs().get(x);
      SDVariable input =
          Objects.requireNonNull(inputs[x], slot.name() + " is null; expected a variable");
      if (!slot.isInteger()) {
        names.add(slot.name());
        reals.add(input);
      } else if (input.dataType() != DataType.INT32
          || input.getSameDiff() != inputs[0].getSameDiff()) {
        throw new IllegalArgumentException(
            "%s has type %s; expected INT32, in the graph of %s"
                .formatted(slot.name(), input.dataType(), names.get(0)));
      }
    }
    checkInputs(names, false, reals.toArray(new SDVariable[0]));
    return List.of(new FactorOp(request, inputs).outputVariables());
  }

  @Override
  public String opName() {
    return NAME;
  }

  @Override
  public int getNumOutputs() {
    return request().routine().outputs().size();
  }

  @Override
  public List<DataType> calculateOutputDataTypes(List<DataType> inputTypes) {
    return request().routine().outputs().stream()
        .map(slot -> slot.isInteger() ? DataType.INT32 : inputTypes.get(0))
        .toList();
  }

  @Override
  public void configureFromArguments() {
    request();
  }

  @Override
  public List<SDVariable> doDiff(List<SDVariable> upstream) {
    return FactorGradientOp.addToGraph(request(), args(), List.of(outputVariables()), upstream);
  }

  private Request request() {
    return Request.stored(iArgs(), tArgs());
  }
}
