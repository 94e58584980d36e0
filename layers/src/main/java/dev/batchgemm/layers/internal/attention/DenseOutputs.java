package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Item;
import dev.batchgemm.ops.internal.arrays.Overlap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;
import org.nd4j.linalg.api.shape.Shape;

/**
 * Dense row-major arrays to compute an op's outputs in. They are the outputs themselves, but for
 * one that has another layout or shares memory with an input.
 */
final class DenseOutputs {
  private final List<INDArray> outputs;
  private final List<INDArray> arrays = new ArrayList<>();

  /** Checks all arrays of a call, so that a bad one is refused before anything is written. */
  DenseOutputs(OpCall call, List<INDArray> outputs, List<LongShapeDescriptor> expected) {
    this.outputs = outputs;
    String op = call.op().opName();
    for (int i = 0; i < call.inputs().size(); i++) {
      BatchArray.input("input " + i + " of " + op, call.inputs().get(i), Item.MATRIX);
    }

    for (int i = 0; i < outputs.size(); i++) {
      INDArray output = outputs.get(i);
      check("output " + i + " of " + op, output, expected.get(i));
      boolean usable =
          output.ordering() == 'c'
              && Shape.hasDefaultStridesForShape(output)
              && call.inputs().stream()
                  .noneMatch(input -> Overlap.between(call.platform(), input, output));
      arrays.add(
          usable ? output : call.platform().allocate(output.dataType(), output.shape(), 'c'));
    }
  }

  List<INDArray> arrays() {
    return arrays;
  }

  /** Copies what was computed elsewhere to the outputs. */
  @SuppressWarnings("ReferenceEquality") // INDArray.equals compares entries.
  void deliver() {
    for (int i = 0; i < outputs.size(); i++) {
      if (arrays.get(i) != outputs.get(i)) {
        Copies.assign(outputs.get(i), arrays.get(i));
      }
    }
  }

  private static void check(String name, INDArray output, LongShapeDescriptor expected) {
    BatchArray.output(name, output, Item.MATRIX);
    if (output.dataType() != expected.dataType()
        || !Arrays.equals(output.shape(), expected.getShape())) {
      throw new IllegalArgumentException(
          "%s is %s %s; expected %s %s"
              .formatted(
                  name,
                  output.dataType(),
                  Arrays.toString(output.shape()),
                  expected.dataType(),
                  Arrays.toString(expected.getShape())));
    }
  }
}
