package dev.batchgemm.tests.suite;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A view of a buffer, whose values the tests find by their own arithmetic on strides. */
public record Sample(INDArray buffer, long[] shape, long[] stride, long offset) {
  /** What lies around a view. It spoils any result that reads it, and no result equals it. */
  private static final double OUTSIDE = Double.NEGATIVE_INFINITY;

  /** Returns a row-major view of random values that starts so far into its buffer. */
  public static Sample dense(Random random, DataType type, long offset, long... shape) {
    return filled(type, shape, denseStrides(shape), offset, () -> random.nextDouble(-1, 1));
  }

  /** Returns a view of random values with its axes in any order, with steps and with padding. */
  public static Sample strided(
      Random random, DataType type, long[] shape, boolean complex, boolean mayRepeat) {
    boolean keepsPairs = complex && random.nextInt(4) > 0;
    int free = shape.length - (keepsPairs ? 1 : 0);
    List<Integer> axes = new ArrayList<>(IntStream.range(0, free).boxed().toList());
    Collections.reverse(axes);
    switch (random.nextInt(4)) {
      case 0 -> Collections.shuffle(axes, random);
      case 1 -> Collections.swap(axes, 0, 1);
      default -> {}
    }
    long[] stride = new long[shape.length];
    Arrays.fill(stride, 1);
    long unit = keepsPairs ? 2 : 1;
    long next = unit;
    for (int axis : axes) {
      if (shape[axis] == 1) {
        stride[axis] = random.nextInt(50);
      } else if (mayRepeat && random.nextInt(12) == 0) {
        stride[axis] = 0;
      } else {
        stride[axis] = next * (random.nextInt(8) == 0 ? 2 : 1);
        next = stride[axis] * shape[axis] + (random.nextInt(4) == 0 ? unit * random.nextInt(4) : 0);
      }
    }
    return filled(type, shape, stride, random.nextInt(20), () -> random.nextDouble(-1, 1));
  }

  static Sample filled(
      DataType type, long[] shape, long[] stride, long offset, DoubleSupplier values) {
    int[] places = places(shape, stride, offset);
    double[] cells = new double[Arrays.stream(places).max().orElse(0) + 9];
    Arrays.fill(cells, OUTSIDE);
    for (int place : places) {
      cells[place] = values.getAsDouble();
    }
    return new Sample(Nd4j.createFromArray(cells).castTo(type), shape, stride, offset);
  }

  /** Returns a row-major FLOAT array of these values. */
  public static INDArray floats(long[] shape, double... values) {
    return Nd4j.createFromArray(values).castTo(DataType.FLOAT).reshape('c', shape);
  }

  public static long[] dims(long... sizes) {
    return sizes;
  }

  /** Returns the elements of any array in row-major order. */
  public static double[] valuesOf(INDArray array) {
    return array.isEmpty() ? new double[0] : array.dup('c').data().asDouble();
  }

  static long[] denseStrides(long[] shape) {
    long[] stride = new long[shape.length];
    long step = 1;
    for (int i = shape.length - 1; i >= 0; i--) {
      stride[i] = step;
      step *= shape[i];
    }
    return stride;
  }

  public INDArray array() {
    return Nd4j.create(buffer.data(), shape, stride, offset, 'c');
  }

  /** Returns a buffer with the same layout that holds one value. */
  Sample allOf(double value) {
    return filled(buffer.dataType(), shape, stride, offset, () -> value);
  }

  /** Returns the whole buffer. */
  public double[] cells() {
    return buffer.data().asDouble();
  }

  /** Returns the view's elements in row-major order. */
  public double[] values() {
    double[] cells = cells();
    return Arrays.stream(places()).mapToDouble(place -> cells[place]).toArray();
  }

  /** Returns the whole buffer with 0 in place of the view's elements. */
  public double[] surroundings() {
    double[] cells = cells();
    for (int place : places()) {
      cells[place] = 0;
    }
    return cells;
  }

  private int[] places() {
    return places(shape, stride, offset);
  }

  private static int[] places(long[] shape, long[] stride, long offset) {
    int[] places = {(int) offset};
    for (int axis = 0; axis < shape.length; axis++) {
      int size = (int) shape[axis];
      int[] longer = new int[places.length * size];
      for (int i = 0; i < longer.length; i++) {
        longer[i] = places[i / size] + (int) (i % size * stride[axis]);
      }
      places = longer;
    }
    return places;
  }

  @Override
  public String toString() {
    return "%s %s strides %s at %d"
        .formatted(buffer.dataType(), Arrays.toString(shape), Arrays.toString(stride), offset);
  }
}
