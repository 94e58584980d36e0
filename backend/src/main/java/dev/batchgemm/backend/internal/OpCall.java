package dev.batchgemm.backend.internal;

import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.OpContext;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;
import org.nd4j.linalg.factory.Nd4j;

/** One execution of an op, whose arguments ND4J keeps either in the op or in a context. */
public final class OpCall {
  private final CustomOp op;
  private final @Nullable OpContext context;
  private final Platform platform;
  private final List<INDArray> inputs;
  private final boolean outputsGiven;

  OpCall(CustomOp op, @Nullable OpContext context, Platform platform) {
    this.op = op;
    this.context = context;
    this.platform = platform;
    this.inputs =
        context == null || context.numInputArguments() == 0
            ? op.inputArguments()
            : context.getInputArrays();
    this.outputsGiven =
        (context == null ? op.numOutputArguments() : context.numOutputArguments()) > 0;
  }

  /** Describes a dense output for {@link OpHandler#outputShapes}. */
  public static LongShapeDescriptor dense(DataType type, long[] shape, char order) {
    boolean empty = false;
    for (long size : shape) {
      empty |= size == 0;
    }
    return LongShapeDescriptor.fromShape(
        shape, Nd4j.getStrides(shape, order), 1, order, type, empty);
  }

  /** Returns the op. Its own arguments need not be those of this call. */
  public CustomOp op() {
    return op;
  }

  /** Returns the platform on which this call computes and allocates. */
  public Platform platform() {
    return platform;
  }

  /** Returns the input arrays. */
  public List<INDArray> inputs() {
    return inputs;
  }

  /** Returns whether the caller gave the outputs. If not, their content is undefined. */
  public boolean outputsGiven() {
    return outputsGiven;
  }

  /** Returns the integer arguments. */
  public long[] integers() {
    return context == null
        ? op.iArgs()
        : context.getIArguments().stream().mapToLong(Long::longValue).toArray();
  }

  /** Returns the real arguments. */
  public double[] reals() {
    return context == null
        ? op.tArgs()
        : context.getTArguments().stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Returns the boolean arguments. */
  public List<Boolean> booleans() {
    if (context != null) {
      return context.getBArguments();
    }
    return IntStream.range(0, op.numBArguments()).mapToObj(op::getBArgument).toList();
  }

  /** Returns whether the op is a node of a SameDiff graph, whose outputs are always new. */
  public boolean inGraph() {
    return op instanceof DifferentialFunction node && node.getSameDiff() != null;
  }

  /** Returns the outputs; before the call runs, only those that the caller gave. */
  public List<INDArray> outputs() {
    return context == null ? op.outputArguments() : context.getOutputArrays();
  }

  void addOutput(INDArray output) {
    if (context == null) {
      op.addOutputArgument(output);
    } else {
      context.setOutputArray(context.numOutputArguments(), output);
    }
  }
}
