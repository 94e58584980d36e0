package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.MatrixException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** ND4J's own solvers on our kernels, against the same calls with the switch off. */
class StockSolverTest {
  private static final long[][] BATCHES = {{}, {1}, {3}, {2, 3}, {2, 1, 2}};

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve",
        "triangular_solve",
        "matrix_inverse",
        "matrix_determinant",
        "log_matrix_determinant",
        "logdet",
        "cholesky",
        "lu"
      })
  void whatWorkedKeepsItsShapeTypeOrderAndValues(String name) {
    for (int seed = 0; seed < 24; seed++) {
      Random random = new Random(seed * 7919L);
      DataType type = random.nextBoolean() ? DataType.FLOAT : DataType.DOUBLE;
      long[] batch = BATCHES[random.nextInt(BATCHES.length)];
      int n = 2 + random.nextInt(5);
      boolean symmetric = name.equals("logdet") || name.equals("cholesky");
      boolean pivots = !symmetric && !name.equals("triangular_solve");
      INDArray a = array(random, type, batch, () -> matrix(random, n, symmetric, pivots));
      int r = 1 + random.nextInt(3);
      INDArray b = array(random, type, batch, () -> Dense.random(random, n, r));
      boolean[] flags =
          Arrays.copyOf(
              new boolean[] {random.nextBoolean(), random.nextBoolean()}, random.nextInt(3));
      boolean wideIndices = name.equals("lu") && random.nextBoolean();
      compare(
          () -> {
            DynamicCustomOp op = name.endsWith("solve") ? op(name, a, b) : op(name, a);
            op.addBArgument(flags);
            if (wideIndices) {
              op.addIArgument(DataType.INT64.toInt());
            }
            return op;
          },
          type == DataType.FLOAT ? 1e-5 : 1e-12);
    }
  }

  @Test
  void whatNd4jDividesByZeroStillGivesInfinities() {
    INDArray b = floats(dims(2, 2, 1), 4, 7, 3, 4);
    compare(() -> op("solve", floats(dims(2, 2, 2), 1, 2, 2, 4, 1, 0, 0, 1), b), 0);
    compare(() -> op("triangular_solve", floats(dims(2, 2, 2), 0, 2, 0, 4, 1, 0, 0, 1), b), 0);
    compare(() -> op("lu", floats(dims(2, 2), 1, 2, 2, 4)), 0);
  }

  @Test
  void whatNd4jGetsWrongIsMended() {
    INDArray shared = floats(dims(1, 2, 2), 2, 1, 1, 3);
    assertThat(valuesOf(exec("solve", shared, floats(dims(2, 2, 1), 4, 7, 3, 4))))
        .containsExactly(1, 2, 1, 1);
    INDArray twoByOne = floats(dims(2, 1, 1, 1), 2, 4);
    assertThat(valuesOf(exec("solve", twoByOne, floats(dims(1, 2, 1, 1), 8, 12))))
        .containsExactly(4, 6, 2, 3);
    assertThat(exec("matrix_inverse", Nd4j.eye(8).mul(0.1)).getDouble(7, 7))
        .isCloseTo(10, within(1e-5));
    assertThat(exec("log_matrix_determinant", Nd4j.eye(16).mul(1e-4)).getDouble(0))
        .isCloseTo(-147.365, within(1e-3));
    assertThat(exec("log_matrix_determinant", Nd4j.ones(2, 2)).getDouble(0))
        .isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(exec("cholesky", Nd4j.eye(3).mul(0.001)).getDouble(2, 2))
        .isCloseTo(0.0316228, within(1e-7));
    assertThat(valuesOf(exec("cholesky", floats(dims(2, 2), 4, Math.nextUp(2f), 2, 5))))
        .containsExactly(new double[] {2, 0, 1, 2}, within(1e-6));
  }

  @Test
  void whatNd4jRightlyRefusesIsRefusedByIndex() {
    refuses("[1] is singular", "matrix_inverse", floats(dims(2, 2, 2), 1, 0, 0, 1, 1, 2, 2, 4));
    refuses("is singular", "solve", floats(dims(2, 2), 0, 2, 0, 4), Nd4j.ones(2, 1));
    for (String name : List.of("cholesky", "logdet")) {
      refuses("is not symmetric", name, floats(dims(2, 2), 4, 1, 2, 5));
      refuses("is not positive definite", name, floats(dims(2, 2), 1, 2, 2, 1));
    }
  }

  @Test
  void anOpMayRunInPlace() {
    INDArray a = floats(dims(2, 2), 4, 2, 2, 5);
    Nd4j.exec(DynamicCustomOp.builder("cholesky").addInputs(a).addOutputs(a).build());
    assertThat(valuesOf(a)).containsExactly(2, 0, 1, 2);
  }

  static void compare(Supplier<DynamicCustomOp> op, double tolerance) {
    OpDispatcher dispatcher = ((OpDispatcher.Owner) Nd4j.getExecutioner()).dispatcher();
    INDArray[] ours = dispatcher.exec(op.get(), null);
    System.setProperty(Acceleration.SWITCH, "false");
    try {
      assertThat(dispatcher.exec(op.get(), null)).isNull();
      INDArray[] stock = Nd4j.exec(op.get());
      assertThat(ours).hasSameSizeAs(stock);
      for (int i = 0; i < stock.length; i++) {
        assertThat(describe(ours[i])).isEqualTo(describe(stock[i]));
        double[] expected = valuesOf(stock[i]);
        double largest =
            Arrays.stream(expected).map(Math::abs).filter(Double::isFinite).reduce(1, Math::max);
        assertThat(valuesOf(ours[i])).containsExactly(expected, within(tolerance * largest));
      }
    } finally {
      System.clearProperty(Acceleration.SWITCH);
    }
  }

  static String describe(INDArray x) {
    return x.dataType() + Arrays.toString(x.shape()) + x.ordering();
  }

  /** Returns a well-conditioned matrix, which ND4J takes at this scale. */
  private static Dense matrix(Random random, int n, boolean symmetric, boolean pivots) {
    Dense noise = Dense.random(random, n, n);
    int shift = pivots ? random.nextInt(n) : 0;
    return Dense.of(
        n,
        n,
        (i, j) ->
            ((i + shift) % n == j ? 2 : 0)
                + (symmetric && i < j ? noise.at(j, i) : noise.at(i, j)) / n);
  }

  static INDArray array(Random random, DataType type, long[] batch, Supplier<Dense> each) {
    List<Dense> all =
        Stream.generate(each).limit(LongStream.of(batch).reduce(1, (x, y) -> x * y)).toList();
    LongStream item = LongStream.of(all.get(0).rows(), all.get(0).columns());
    INDArray array =
        Dense.stack(type, all).reshape(LongStream.concat(LongStream.of(batch), item).toArray());
    return array.dup(random.nextInt(3) == 0 ? 'f' : 'c');
  }

  private static void refuses(String message, String name, INDArray... inputs) {
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> exec(name, inputs))
        .withMessageEndingWith(message);
  }

  static INDArray exec(String name, INDArray... inputs) {
    return Nd4j.exec(op(name, inputs))[0];
  }

  static DynamicCustomOp op(String name, INDArray... inputs) {
    return DynamicCustomOp.builder(name).addInputs(inputs).build();
  }
}
