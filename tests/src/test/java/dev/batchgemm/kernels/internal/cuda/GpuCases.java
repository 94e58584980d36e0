package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.backend.internal.Acceleration;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;
import org.nd4j.imports.converters.DifferentialFunctionClassHolder;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.Shape;
import org.nd4j.linalg.factory.Nd4j;

/** Arrays and references for the tests through nd4j-cuda. */
final class GpuCases {
  private GpuCases() {}

  /** Returns small whole numbers, so that sums are exact. Only the host's copy is current. */
  static INDArray numbers(DataType type, long... shape) {
    INDArray array = Nd4j.create(type, shape);
    Random random = new Random(Arrays.hashCode(shape));
    for (long i = 0; i < array.length(); i++) {
      array.data().put(i, random.nextInt(7) - 3);
    }
    return array;
  }

  /** Returns what ND4J's own ops make of some work. */
  static <T> T stock(Supplier<T> work) {
    // SameDiff picks its op classes once, and is to do so while the switch is on.
    DifferentialFunctionClassHolder.getInstance();
    System.setProperty(Acceleration.SWITCH, "false");
    try {
      return work.get();
    } finally {
      System.clearProperty(Acceleration.SWITCH);
    }
  }

  /** Returns the values in row-major order, without an op, which would move the array. */
  static double[] values(INDArray array) {
    double[] values = new double[(int) array.length()];
    Arrays.setAll(values, i -> array.getDouble(Shape.ind2subC(array.shape(), i)));
    return values;
  }
}
