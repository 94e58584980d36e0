package dev.batchgemm.backend.internal.handlers.pairwise;

import dev.batchgemm.backend.internal.LastCall;
import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.pairwise.Pairwise;
import dev.batchgemm.kernels.internal.pairwise.Pairwise.Operation;
import dev.batchgemm.ops.internal.arrays.Overlap;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Runs one of ND4J's arithmetic ops straight after a call of ours, so that ND4J's workers stay
 * asleep. The bits are ND4J's. Whatever is unusual about a call leaves it to ND4J.
 *
 * @param opName the op
 * @param operation what it does
 * @param reversed whether its second input is the left operand
 */
public record PairwiseHandler(String opName, Operation operation, boolean reversed)
    implements OpHandler {
  /** ND4J wakes no worker for fewer entries. */
  private static final long LEAST_LENGTH = 1024;

  /** Returns a handler for each op. */
  public static List<OpHandler> all() {
    return List.of(
        new PairwiseHandler("add", Operation.ADD, false),
        new PairwiseHandler("subtract", Operation.SUBTRACT, false),
        new PairwiseHandler("reversesubtract", Operation.SUBTRACT, true),
        new PairwiseHandler("multiply", Operation.MULTIPLY, false),
        new PairwiseHandler("divide", Operation.DIVIDE, false),
        new PairwiseHandler("reversedivide", Operation.DIVIDE, true));
  }

  @Override
  public boolean accepts(OpCall call) {
    return LastCall.wasOurs() && problem(call) != null;
  }

  @Override
  public boolean stockIsRight(OpCall call) {
    return true;
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    Platform.Access access = call.platform().access(call.inputs(), outputs);
    try (access) {
      Objects.requireNonNull(problem(call)).run((CpuDevice) call.platform().device());
    }
  }

  /** Returns null for a call that stays with ND4J. */
  private @Nullable Pairwise problem(OpCall call) {
    if (call.inputs().size() != 2 || !call.outputsGiven() || call.outputs().size() != 1) {
      return null;
    }
    INDArray x = call.inputs().get(reversed ? 1 : 0);
    INDArray y = call.inputs().get(reversed ? 0 : 1);
    INDArray z = call.outputs().get(0);
    if (!isPlain(z, z) || z.length() < LEAST_LENGTH || !isPlain(x, z) || !isPlain(y, z)) {
      return null;
    }
    List<Axis> axes = axes(x, y, z);
    Platform platform = call.platform();
    if (!Pairwise.takes(axes) || !(platform.device() instanceof CpuDevice)) {
      return null;
    }
    ElementType type = z.dataType() == DataType.DOUBLE ? ElementType.DOUBLE : ElementType.FLOAT;
    Pairwise problem =
        new Pairwise(
            operation, type, platform.address(x), platform.address(y), platform.address(z), axes);
    return isSafe(problem, 0, x, z) && isSafe(problem, 1, y, z) ? problem : null;
  }

  private static boolean isPlain(@Nullable INDArray array, INDArray z) {
    return array != null
        && !array.isEmpty()
        && !array.wasClosed()
        && !array.isCompressed()
        && (array.dataType() == DataType.FLOAT || array.dataType() == DataType.DOUBLE)
        && array.dataType() == z.dataType();
  }

  /** Returns the folded axes, or none if Z has not the shape to which the inputs broadcast. */
  private static List<Axis> axes(INDArray x, INDArray y, INDArray z) {
    if (Math.max(x.rank(), y.rank()) != z.rank()) {
      return List.of();
    }
    List<Axis> axes = new ArrayList<>();
    for (int back = 1; back <= z.rank(); back++) {
      long size = size(z, back);
      long ofX = size(x, back);
      long ofY = size(y, back);
      if (Math.max(ofX, ofY) != size || (ofX != ofY && Math.min(ofX, ofY) != 1)) {
        return List.of();
      }
      axes.add(new Axis(size, stride(x, back), stride(y, back), stride(z, back)));
    }
    return Axis.folded(axes);
  }

  private static long size(INDArray array, int back) {
    return back > array.rank() ? 1 : array.size(array.rank() - back);
  }

  private static long stride(INDArray array, int back) {
    return size(array, back) == 1 ? 0 : array.stride()[array.rank() - back];
  }

  /** Returns whether an input lies exactly in the place of Z, or apart from it. */
  private static boolean isSafe(Pairwise problem, int operand, INDArray input, INDArray z) {
    long address = operand == 0 ? problem.x() : problem.y();
    boolean isZ = address == problem.z();
    for (Axis axis : problem.axes()) {
      if (axis.stride(operand) < 0) {
        return false;
      }
      isZ &= axis.stride(operand) == axis.stride(2);
    }
    return isZ || !Overlap.between(input, address, z, problem.z());
  }
}
