package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpCall;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.impl.reduce.TensorMmul;

/**
 * {@code SameDiff.tensorMmul} puts only the first summed axis of each operand among the op's
 * arguments. The others are left in a private field, which the op loses when its graph is saved, or
 * copied to be differentiated.
 */
final class LostAxes {
  /** The count, X's first axis, the count and Y's first axis. */
  private static final int KEPT = 4;

  private LostAxes() {}

  /** Returns all the integers that a call should have had. */
  static long[] recover(OpCall call) {
    long[] integers = call.integers();
    if (integers.length != KEPT || integers[0] != integers[2] || integers[0] < 2) {
      throw new IllegalArgumentException(
          "tensorMmul has the integers %s; expected a count and so many axes, for X and for Y"
              .formatted(Arrays.toString(integers)));
    }
    int[][] axes = remembered(call.op(), integers);
    if (axes.length == 0) {
      return integers(fromShapes(call, integers));
    }
    long[] all = integers(axes);
    setIntegers((DynamicCustomOp) call.op(), all);
    return all;
  }

  /** Replaces an op's integers in one assignment, as another thread may be running its graph. */
  static void setIntegers(DynamicCustomOp op, long[] integers) {
    try {
      field(DynamicCustomOp.class, "iArguments")
          .set(op, new ArrayList<>(LongStream.of(integers).boxed().toList()));
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("ND4J's DynamicCustomOp has changed", e);
    }
  }

  /** Returns the axes of X and of Y, or nothing if the op has lost them. */
  private static int[][] remembered(CustomOp op, long[] integers) {
    if (op.getClass() != TensorMmul.class) {
      return new int[0][];
    }
    try {
      int[][] axes = (int[][]) field(TensorMmul.class, "axes").get(op);
      // An op that ND4J has loaded holds other numbers there.
      for (int x = 0; x < 2; x++) {
        if (axes == null || axes[x].length != integers[0] || axes[x][0] != integers[2 * x + 1]) {
          return new int[0][];
        }
      }
      return axes;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("ND4J's TensorMmul has changed", e);
    }
  }

  /** Returns the only way to pair up so many further axes of equal size. */
  private static int[][] fromShapes(OpCall call, long[] integers) {
    long[] x = call.inputs().get(0).shape();
    long[] y = call.inputs().get(1).shape();
    int firstX = SummedAxes.axis("X", x, integers[1]);
    int firstY = SummedAxes.axis("Y", y, integers[3]);
    List<int[]> pairs = new ArrayList<>(List.of(new int[] {firstX, firstY}));
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < y.length; j++) {
        if (i != firstX && j != firstY && x[i] == y[j]) {
          pairs.add(new int[] {i, j});
        }
      }
    }
    if (pairs.size() != integers[0]) {
      throw new IllegalArgumentException(
          ("tensorMmul sums over %d axes of X, of shape %s, and of Y, of shape %s. SameDiff has kept"
                  + " only the first, and the shapes do not settle the others; expected a graph that"
                  + " has run once before it is differentiated or saved, or BatchGemm.einsum")
              .formatted(integers[0], Arrays.toString(x), Arrays.toString(y)));
    }
    return new int[][] {
      pairs.stream().mapToInt(pair -> pair[0]).toArray(),
      pairs.stream().mapToInt(pair -> pair[1]).toArray()
    };
  }

  private static long[] integers(int[][] axes) {
    return Arrays.stream(axes)
        .flatMapToLong(
            own -> LongStream.concat(LongStream.of(own.length), Arrays.stream(own).asLongStream()))
        .toArray();
  }

  private static Field field(Class<?> type, String name) throws NoSuchFieldException {
    Field field = type.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }
}
