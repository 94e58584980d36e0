package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.factor.StockSolverTest.array;
import static dev.batchgemm.tests.factor.StockSolverTest.compare;
import static dev.batchgemm.tests.factor.StockSolverTest.describe;
import static dev.batchgemm.tests.factor.StockSolverTest.exec;
import static dev.batchgemm.tests.factor.StockSolverTest.op;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.ops.BatchLinalg;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.custom.Lstsq;
import org.nd4j.linalg.api.ops.impl.transforms.custom.Qr;
import org.nd4j.linalg.factory.Nd4j;

/** ND4J's own decompositions on our kernels, against the same calls with the switch off. */
class StockDecompositionTest {
  private static final long[][] BATCHES = {{}, {3}, {2, 2}};

  private final Random random = new Random(3);

  @ParameterizedTest
  @CsvSource({"2, 2", "3, 3", "5, 5", "6, 3", "3, 1"})
  void qrKeepsItsShapesAndSigns(int m, int n) {
    for (long[] batch : BATCHES) {
      INDArray a = matrices(batch, m, n);
      compare(() -> new Qr(a, false), 1e-9);
      compare(() -> new Qr(a, true), 1e-9);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "3, 3, 0, true",
    "6, 3, 0, true",
    "6, 3, 0.5, true",
    "2, 4, 0.5, true",
    "3, 3, 0.5, false"
  })
  void lstsqAndSolveLsKeepTheirShapeAndRegulariser(int m, int n, double ridge, boolean fast) {
    for (long[] batch : BATCHES) {
      INDArray a = matrices(batch, m, n).dup('c');
      INDArray b = matrices(batch, m, 2).dup('c');
      compare(() -> new Lstsq(a, b, ridge, fast), 1e-8);
      compare(
          () ->
              DynamicCustomOp.builder("solve_ls")
                  .addInputs(a, b)
                  .addFloatingPointArguments(ridge)
                  .addBooleanArguments(fast)
                  .build(),
          1e-8);
    }
  }

  @ParameterizedTest
  @CsvSource({"3, 3, 0, 1", "4, 3, 0, 1", "4, 3, 1, 1", "2, 3, 0, 1", "2, 3, 1, 1", "5, 3, 1, 0"})
  void svdKeepsItsShapesAndAllButTheVectorsSigns(int m, int n, int full, int vectors) {
    for (long[] batch : BATCHES) {
      INDArray a = matrices(batch, m, n);
      INDArray[] ours = svd(a, full, vectors);
      System.setProperty(Acceleration.SWITCH, "false");
      try {
        INDArray[] stock = svd(a, full, vectors);
        assertThat(ours).hasSameSizeAs(stock);
        for (int i = 0; i < stock.length; i++) {
          assertThat(describe(ours[i])).isEqualTo(describe(stock[i]));
          assertThat(magnitudes(ours[i])).containsExactly(magnitudes(stock[i]), within(1e-9));
        }
      } finally {
        System.clearProperty(Acceleration.SWITCH);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {16, 17, 20})
  void svdRebuildsTheSizesThatNd4jRefuses(int n) {
    Dense a = Dense.random(random, n, n);
    INDArray[] svd = svd(Dense.stack(DataType.DOUBLE, List.of(a)), 0, 1);
    double[] s = valuesOf(svd[0]);
    Dense u = Dense.split(svd[1]).get(0);
    Dense v = Dense.split(svd[2]).get(0);
    Dense rebuilt = Dense.of(n, n, (i, j) -> u.at(i, j) * s[j]).times(v.transposed());
    assertThat(rebuilt.minus(a).norm()).isLessThan(1e-12);
  }

  @Test
  void aFactorThatNoArrayCouldHoldIsRefused() {
    INDArray tall = Nd4j.ones(DataType.FLOAT, 47_000, 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BatchLinalg.fullQr(tall))
        .withMessageContaining("47000 x 47000");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BatchLinalg.fullSvd(tall.transpose()))
        .withMessageContaining("47000 x 47000");
  }

  @Test
  void whatNd4jGetsWrongIsMended() {
    assertThat(exec("qr", Nd4j.eye(4))).isEqualTo(Nd4j.eye(4));
    assertThat(valuesOf(Nd4j.exec(op("qr", floats(dims(1, 1), 3)))[1])).containsExactly(3);
    INDArray ones = Nd4j.ones(DataType.FLOAT, 2, 2);
    assertThat(valuesOf(exec("lstsq", ones, floats(dims(2, 1), 1, 3))))
        .containsExactly(new double[] {1, 1}, within(1e-6));
    assertThat(valuesOf(Nd4j.linalg().svd(ones, false, false)))
        .containsExactly(new double[] {2, 0}, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({
    "64, 2, true, true",
    "65, 2, true, false",
    "65, 2, false, true",
    "104, 13, true, true"
  })
  void onlyFastLeastSquaresOfLongMatricesStayWithNd4j(int m, int n, boolean fast, boolean isOurs) {
    OpDispatcher dispatcher = ((OpDispatcher.Owner) Nd4j.getExecutioner()).dispatcher();
    Lstsq op = new Lstsq(matrices(dims(), m, n), matrices(dims(), m, 1), 0, fast);
    assertThat(dispatcher.exec(op, null) != null).isEqualTo(isOurs);
  }

  @Test
  void theyRunInGraphs() {
    SameDiff graph = SameDiff.create();
    SDVariable a = graph.constant(floats(dims(2, 2), 3, 0, 0, 4));
    assertThat(valuesOf(graph.linalg().svd(a, false, false).eval())).containsExactly(4, 3);
    assertThat(valuesOf(graph.linalg().lstsq(a, a, 0, true).eval()))
        .containsExactly(new double[] {1, 0, 0, 1}, within(1e-6));
  }

  private static INDArray[] svd(INDArray a, int full, int vectors) {
    DynamicCustomOp op = op("svd", a);
    op.addIArgument(full, vectors, 16);
    return Nd4j.exec(op);
  }

  private static double[] magnitudes(INDArray x) {
    return Arrays.stream(valuesOf(x)).map(Math::abs).toArray();
  }

  private INDArray matrices(long[] batch, int m, int n) {
    return array(random, DataType.DOUBLE, batch, () -> Dense.random(random, m, n));
  }
}
