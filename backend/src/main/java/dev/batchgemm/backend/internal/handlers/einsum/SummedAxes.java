package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.ops.internal.einsum.Einsum;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The integer arguments of ND4J's {@code tensorMmul} and its gradient: the number of summed axes,
 * those of X, the number again, and those of Y.
 */
final class SummedAxes {
  private static final String LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

  private SummedAxes() {}

  /** Returns whether there are so many inputs of one floating-point type, and letters for all. */
  static boolean areFloating(OpCall call, int inputCount) {
    List<INDArray> inputs = call.inputs();
    return inputs.size() == inputCount
        && inputs.stream().allMatch(input -> input.dataType() == inputs.get(0).dataType())
        && inputs.stream().noneMatch(input -> input.rank() == 0 && input.isEmpty())
        && inputs.get(0).dataType().isFPType()
        && inputs.get(0).rank() + inputs.get(1).rank() <= LETTERS.length()
        && !call.op().isInplaceCall();
  }

  /** Returns whether the integers list as many axes as they announce. */
  static boolean areComplete(long[] integers) {
    int count = integers.length / 2 - 1;
    return count >= 0
        && integers.length % 2 == 0
        && integers[0] == count
        && integers[count + 1] == count;
  }

  /** Returns the contraction of a call's first two inputs. */
  static Einsum einsum(OpCall call) {
    long[] integers = areComplete(call.integers()) ? call.integers() : LostAxes.recover(call);
    INDArray x = call.inputs().get(0);
    INDArray y = call.inputs().get(1);
    char[] left = LETTERS.substring(0, x.rank()).toCharArray();
    char[] right = LETTERS.substring(x.rank(), x.rank() + y.rank()).toCharArray();
    StringBuilder kept = new StringBuilder().append(left).append(right);
    int count = (int) integers[0];
    for (int i = 1; i <= count; i++) {
      int inX = axis("X", x.shape(), integers[i]);
      int inY = axis("Y", y.shape(), integers[count + 1 + i]);
      // Unlike einsum, tensorMmul does not broadcast size 1.
      if (x.shape()[inX] != y.shape()[inY]) {
        throw new IllegalArgumentException(
            "tensorMmul sums over axis %d of X, of shape %s, and axis %d of Y, of shape %s; expected one size"
                .formatted(inX, Arrays.toString(x.shape()), inY, Arrays.toString(y.shape())));
      }
      for (char letter : new char[] {left[inX], right[inY]}) {
        int at = kept.indexOf(String.valueOf(letter));
        if (at < 0) {
          throw new IllegalArgumentException(
              "tensorMmul has the integers %s; expected no axis twice"
                  .formatted(Arrays.toString(integers)));
        }
        kept.deleteCharAt(at);
      }
      right[inY] = left[inX];
    }
    String equation = new String(left) + "," + new String(right) + "->" + kept;
    return new Einsum(call.platform(), Equation.parse(equation), List.of(x, y));
  }

  /** Returns an axis that may be counted from the end as one that is counted from 0. */
  static int axis(String name, long[] shape, long axis) {
    if (axis < -shape.length || axis >= shape.length) {
      throw new IllegalArgumentException(
          "tensorMmul sums over axis %d of %s, of shape %s; expected an axis that it has"
              .formatted(axis, name, Arrays.toString(shape)));
    }
    return Math.floorMod(axis, shape.length);
  }
}
