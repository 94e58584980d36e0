package dev.batchgemm.ops.internal.arrays;

import java.util.ArrayList;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Where a call computes outputs that its caller gave: in place, or aside if they share memory with
 * what the call has yet to read. {@link #deliver} then copies those to where they belong.
 */
public final class StagedOutputs {
  private final Platform platform;
  private final List<INDArray> inputs;
  private final List<Stage> stages = new ArrayList<>();

  /** Takes the arrays that must stay as they are until the outputs are delivered. */
  public StagedOutputs(Platform platform, List<INDArray> inputs) {
    this.platform = platform;
    this.inputs = inputs;
  }

  /** Returns whether an output shares memory with an input. */
  public boolean clashes(INDArray output) {
    return inputs.stream().anyMatch(input -> Overlap.between(platform, input, output));
  }

  /** Returns the array in which to compute an output whose old value is not needed. */
  public INDArray place(INDArray output) {
    return clashes(output) ? aside(output) : output;
  }

  /** Returns the array in which to compute an output, holding its old value. */
  public INDArray placeWithValue(INDArray output) {
    if (!clashes(output)) {
      return output;
    }
    INDArray room = aside(output);
    Copies.assign(room, output);
    return room;
  }

  /** Returns a new row-major array that stands in for an output. */
  public INDArray aside(INDArray output) {
    INDArray room = platform.allocate(output.dataType(), output.shape(), 'c');
    stages.add(new Stage(output, room));
    return room;
  }

  /** Copies what was computed aside to the outputs, and frees it. */
  public void deliver() {
    for (Stage stage : stages) {
      Copies.assign(stage.output, stage.room);
      if (stage.room.closeable()) {
        stage.room.close();
      }
    }
    stages.clear();
  }

  private record Stage(INDArray output, INDArray room) {}
}
