package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.GraphOp;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.autodiff.samediff.SDVariable;

/**
 * The gradients of a routine's real inputs. It has the routine's {@link Request}, and takes its
 * inputs, its results and the gradient of each result, for which an integer one stands itself.
 */
public final class FactorGradientOp extends GraphOp {
  /** The name under which ND4J knows this op. */
  public static final String NAME = "batchgemm_linalg_bp";

  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public FactorGradientOp() {}

  private FactorGradientOp(Request request, List<SDVariable> operands) {
    super(operands.toArray(new SDVariable[0]));
    addIArgument(request.integers());
    addTArgument(request.tolerance());
  }

  /** Adds this op, and returns a gradient for each input, as {@code doDiff} must. */
  public static List<SDVariable> addToGraph(
      Request request,
      SDVariable[] inputs,
      List<SDVariable> results,
      List<? extends @Nullable SDVariable> upstream) {
    List<SDVariable> operands = new ArrayList<>(List.of(inputs));
    operands.addAll(results);
    for (int i = 0; i < results.size(); i++) {
      SDVariable gradient = upstream.get(i);
      operands.add(gradient == null ? results.get(i) : gradient);
    }
    Iterator<SDVariable> reals =
        List.of(new FactorGradientOp(request, operands).outputVariables()).iterator();
    List<SDVariable> gradients = new ArrayList<>();
    for (int x = 0; x < inputs.length; x++) {
      Slot slot = request.routine().inputs().get(x);
      gradients.add(slot.isInteger() ? inputs[x].getSameDiff().zerosLike(inputs[x]) : reals.next());
    }
    return gradients;
  }

  @Override
  public String opName() {
    return NAME;
  }

  @Override
  public int getNumOutputs() {
    List<Slot> inputs = Request.stored(iArgs(), tArgs()).routine().inputs();
    return (int) inputs.stream().filter(slot -> !slot.isInteger()).count();
  }
}
