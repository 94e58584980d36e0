package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.factor.Extent;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.BatchLayout;
import dev.batchgemm.ops.internal.arrays.Broadcast;
import dev.batchgemm.ops.internal.arrays.Item;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The checked inputs of a routine, and the shapes and types that they give its outputs. */
public final class FactorInputs {
  private final List<INDArray> arrays;
  private final BatchArray[] all;
  private final BatchArray[] factored;
  private final FactorShape shape;

  /** Whether the right-hand side is one vector, so that sides lack their last axis. */
  private final boolean isVector;

  FactorInputs(Request request, INDArray... inputs) {
    List<Slot> slots = request.routine().inputs();
    if (inputs.length != slots.size()) {
      throw new IllegalArgumentException(
          "There are %d inputs; expected %s"
              .formatted(inputs.length, slots.stream().map(Slot::name).toList()));
    }
    int last = inputs.length - 1;
    boolean hasSides = request.routine().hasSides();
    if (hasSides) {
      ArrayChecks.checkMemory(slots.get(last).name(), inputs[last]);
    }
    isVector = hasSides && inputs[last].rank() == 1;
    all = new BatchArray[inputs.length];
    for (int x = 0; x <= last; x++) {
      Slot slot = slots.get(x);
      if (slot.isInteger()) {
        all[x] = BatchArray.ofType(slot.name(), inputs[x], itemOf(slot), DataType.INT32);
      } else {
        all[x] = BatchArray.input(slot.name(), inputs[x], itemOf(slot));
        all[x].checkSameType(all[0]);
      }
    }
    all[0] = all[0].apply(request.transposed() ? Op.T : Op.N);
    arrays = List.of(inputs);
    factored = hasSides ? Arrays.copyOf(all, last) : all;
    BatchLayout a = layout(0);
    long r = hasSides ? layout(last).columns() : 0;
    shape = new FactorShape(a.rows(), a.columns(), r, request.flags(), request.tolerance());
    for (int x = 0; x <= last; x++) {
      checkExtents(slots.get(x), all[x]);
    }
    Broadcast.check(all);
    request.routine().checkFactors(shape);
  }

  /** Returns the shape of an output, or of the status. */
  public long[] shapeOf(Slot slot) {
    long[] item = new long[itemOf(slot).rank()];
    Arrays.setAll(item, i -> slot.extents().get(i).in(shape));
    return Broadcast.resultShape(item, slot.isSide() ? all : factored);
  }

  /** Returns the type of an output, or of the status. */
  public DataType typeOf(Slot slot) {
    return slot.isInteger() ? DataType.INT32 : arrays.get(0).dataType();
  }

  List<INDArray> arrays() {
    return arrays;
  }

  BatchLayout layout(int input) {
    return all[input].layout();
  }

  ElementType type() {
    return all[0].type();
  }

  /** Returns the problem's shape, in which an empty batch of right-hand sides counts as none. */
  FactorShape shape() {
    BatchLayout sides = layout(all.length - 1);
    for (int axis = 0; axis < sides.batchRank(); axis++) {
      if (sides.batchSize(axis) == 0) {
        return shape.withSides(0);
      }
    }
    return shape;
  }

  Item itemOf(Slot slot) {
    return Item.of(slot.extents().size() - (isVector && slot.isSide() ? 1 : 0), false);
  }

  private void checkExtents(Slot slot, BatchArray x) {
    if (x.layout().rows() != slot.rows(shape) || x.layout().columns() != slot.columns(shape)) {
      String pattern =
          slot.extents().stream()
              .map(each -> each == Extent.R ? "r" : Long.toString(each.in(shape)))
              .collect(Collectors.joining(", "));
      throw new IllegalArgumentException(
          x.name().equals(all[0].name())
              ? x + "; expected square matrices"
              : "%s; expected [..., %s], as %s".formatted(x, pattern, all[0]));
    }
  }
}
