package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.factor.FactorPlanner;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.LinalgExplanation;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.BatchLayout;
import dev.batchgemm.ops.internal.arrays.Broadcast;
import dev.batchgemm.ops.internal.arrays.Item;
import dev.batchgemm.ops.internal.arrays.Overlap;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A routine on arrays. Direct calls, our op, gradients and ND4J's ops all come through here. */
public final class FactorCall {
  /** Stands for the address of an array that is not allocated yet. */
  private static final long FRESH_ADDRESS = 1 << 21;

  private final FactorRoutine routine;
  private final FactorInputs inputs;

  /** Checks the inputs. */
  public FactorCall(Request request, INDArray... inputs) {
    this.routine = request.routine();
    this.inputs = new FactorInputs(request, inputs);
  }

  /** Returns the checked inputs, which know the shapes and types of the outputs. */
  public FactorInputs inputs() {
    return inputs;
  }

  /**
   * Computes the results, and returns them.
   *
   * @param given an array for each result, or none to have new ones
   * @param status where each matrix's status goes, or null for an exception on a bad one. No output
   *     that overlaps an input has been written then
   */
  public List<INDArray> run(Platform platform, List<INDArray> given, @Nullable INDArray status) {
    @Nullable INDArray[] outputs = checked(platform, given, status);
    List<INDArray> results = new ArrayList<>(given);
    StagedOutputs staged = new StagedOutputs(platform, inputs.arrays());
    for (int i = 0; i < outputs.length; i++) {
      INDArray output = outputs[i];
      if (output != null) {
        outputs[i] = staged.place(output);
      } else if (i < routine.outputs().size()) {
        Slot slot = routine.outputs().get(i);
        outputs[i] = platform.allocate(inputs.typeOf(slot), inputs.shapeOf(slot), 'c');
        results.add(outputs[i]);
      }
    }
    List<INDArray> written = Arrays.stream(outputs).filter(Objects::nonNull).toList();
    Platform.Access access = platform.access(inputs.arrays(), written);
    try (access) {
      plan(platform, outputs).run();
    } catch (MatrixException e) {
      throw new MatrixException(e.status(), index(e.index()[0]));
    }
    staged.deliver();
    return results;
  }

  /** Says how {@link #run} would go. */
  public LinalgExplanation explain(
      Platform platform, List<INDArray> given, @Nullable INDArray status) {
    @Nullable INDArray[] outputs = checked(platform, given, status);
    List<String> copies = new ArrayList<>();
    StagedOutputs staged = new StagedOutputs(platform, inputs.arrays());
    for (int i = 0; i < outputs.length; i++) {
      INDArray output = outputs[i];
      if (output != null && staged.clashes(output)) {
        copies.add(outputSlot(i).name() + " is copied, as it overlaps an input");
        outputs[i] = null;
      }
    }
    Plan plan = plan(platform, outputs);
    copies.addAll(plan.copies());
    Route route = plan.route();
    return new Explained(route.engine(), route.reason(), List.copyOf(copies));
  }

  /** Returns the results and then the status, with null for each that the caller did not give. */
  private @Nullable INDArray[] checked(
      Platform platform, List<INDArray> given, @Nullable INDArray status) {
    int count = routine.outputs().size();
    if (!given.isEmpty() && given.size() != count) {
      throw new IllegalArgumentException(
          "There are %d arrays for the results; expected %d, for %s"
              .formatted(given.size(), count, routine.outputs().stream().map(Slot::name).toList()));
    }
    @Nullable INDArray[] outputs = Arrays.copyOf(given.toArray(new INDArray[0]), count + 1);
    outputs[count] = status;
    for (int i = 0; i <= count; i++) {
      INDArray output = outputs[i];
      if (output == null) {
        continue;
      }
      Slot slot = outputSlot(i);
      BatchArray.ofType(slot.name(), output, inputs.itemOf(slot), inputs.typeOf(slot)).writable();
      ArrayChecks.checkShape(slot.name(), output, inputs.shapeOf(slot));
      for (int j = 0; j < i; j++) {
        INDArray other = outputs[j];
        if (other != null && Overlap.between(platform, other, output)) {
          throw new IllegalArgumentException(
              "%s overlaps %s; expected a place for each"
                  .formatted(slot.name(), outputSlot(j).name()));
        }
      }
    }
    return outputs;
  }

  private Plan plan(Platform platform, @Nullable INDArray[] outputs) {
    List<Slot> slots = routine.slots();
    BatchLayout[] layouts = new BatchLayout[slots.size()];
    List<Operand> operands = new ArrayList<>(slots.size());
    FactorShape shape = inputs.shape();
    for (int x = 0; x < slots.size(); x++) {
      Slot slot = slots.get(x);
      int output = x - routine.inputs().size();
      INDArray array = output < 0 ? inputs.arrays().get(x) : outputs[output];
      long address = x < slots.size() - 1 ? FRESH_ADDRESS : 0;
      if (array == null) {
        layouts[x] = BatchLayout.dense(inputs.shapeOf(slot), inputs.itemOf(slot));
      } else {
        layouts[x] =
            output < 0
                ? inputs.layout(x)
                : BatchLayout.of(array.shape(), array.stride(), inputs.itemOf(slot));
        address = layouts[x].isEmpty() ? 0 : platform.address(array);
      }
      if (slot.isSide() && shape.r() == 0) {
        // Without right-hand sides the matrices still have a status, so their batch alone counts.
        layouts[x] = BatchLayout.dense(new long[0], Item.SCALAR);
        address = 0;
      }
      operands.add(layouts[x].operand(address, 0, 0));
    }
    List<Axis> axes = Broadcast.axes(layouts);
    FactorProblem problem = new FactorProblem(routine, inputs.type(), shape, operands, axes);
    return platform.plan(problem, FactorPlanner::plan);
  }

  private Slot outputSlot(int output) {
    return routine.slots().get(routine.inputs().size() + output);
  }

  /** Returns the index of the matrix that has this number in row-major order. */
  private long[] index(long number) {
    long[] index = inputs.shapeOf(Slot.STATUS);
    long rest = number;
    for (int i = index.length - 1; i >= 0; i--) {
      long size = index[i];
      index[i] = rest % size;
      rest /= size;
    }
    return index;
  }

  private record Explained(String engine, String reason, List<String> copies)
      implements LinalgExplanation {
    @Override
    public String toString() {
      String route = engine + ": " + reason;
      return copies.isEmpty() ? route : route + "\n" + String.join("\n", copies);
    }
  }
}
