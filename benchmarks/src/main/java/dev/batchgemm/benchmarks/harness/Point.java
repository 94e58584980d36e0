package dev.batchgemm.benchmarks.harness;

import static dev.batchgemm.kernels.ElementType.COMPLEX_DOUBLE;
import static dev.batchgemm.kernels.ElementType.COMPLEX_FLOAT;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.ops.internal.arrays.Views;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A place in a suite's tables.
 *
 * @param type what the filter by type sees
 * @param size what the filter by size sees
 * @param series the group of columns; by default the type
 * @param name the line; by default the size
 */
public record Point(ElementType type, int size, String series, String name) {
  /** The real types of BLAS. */
  public static final List<ElementType> REAL = List.of(FLOAT, DOUBLE);

  /** Its complex ones. */
  public static final List<ElementType> COMPLEX = List.of(COMPLEX_FLOAT, COMPLEX_DOUBLE);

  /** All four. */
  public static final List<ElementType> BLAS =
      List.of(FLOAT, DOUBLE, COMPLEX_FLOAT, COMPLEX_DOUBLE);

  /** Returns the point of a type and a size. */
  public static Point of(ElementType type, int size) {
    return new Point(type, size, label(type), Integer.toString(size));
  }

  /** Returns each of these sizes in each type. */
  public static List<Point> sizes(List<ElementType> types, int... sizes) {
    return types.stream().flatMap(t -> IntStream.of(sizes).mapToObj(n -> of(t, n))).toList();
  }

  /** Returns the sizes from {@code first} to {@code last} in each type. */
  public static List<Point> range(List<ElementType> types, int first, int last) {
    return sizes(types, IntStream.rangeClosed(first, last).toArray());
  }

  /** Returns the name of a type in filters and reports. */
  public static String label(ElementType type) {
    return type.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Returns ND4J's type for the numbers of an entry. */
  public static DataType dataType(ElementType type) {
    return switch (type) {
      case FLOAT, COMPLEX_FLOAT -> DataType.FLOAT;
      case DOUBLE, COMPLEX_DOUBLE -> DataType.DOUBLE;
      case HALF -> DataType.FLOAT16;
      case BFLOAT16 -> DataType.BFLOAT16;
    };
  }

  /** Returns a row-major array of this point's type on an operand's {@link Pool}. */
  public INDArray array(char operand, long... shape) {
    var buffer = Pool.take(dataType(type), operand, ArrayUtil.prodLong(shape));
    return Nd4j.create(buffer, shape, Views.rowMajorStrides(shape), 0, 1, 'c');
  }

  /** Returns this point under another name. */
  public Point named(Object newName) {
    return new Point(type, size, series, newName.toString());
  }

  /** Returns this point in another series. */
  public Point in(String newSeries) {
    return new Point(type, size, newSeries, name);
  }
}
