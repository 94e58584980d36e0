package dev.batchgemm.tests.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LEAST_SQUARES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.RIDGE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SINGULAR_VALUES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SYMMETRIC_EIGENVALUES;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorTarget.Outcome;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Decompositions whose results are known. */
public interface DecompositionCaseTests extends FactorTarget.Tests {
  @Test
  default void onesHaveOneValueThatIsNotZero() {
    INDArray ones = Nd4j.ones(DataType.FLOAT, 4, 4);
    assertNear(target().run(SYMMETRIC_EIGENVALUES, ones), 0, 0, 0, 4);
    assertNear(target().run(SINGULAR_VALUES, ones), 4, 0, 0, 0);
  }

  @Test
  default void eigenvaluesIgnoreTheUpperTriangle() {
    assertNear(target().run(SYMMETRIC_EIGENVALUES, floats(dims(2, 2), 2, Float.NaN, 1, 2)), 1, 3);
  }

  @Test
  default void qrHasLapacksSignsAndKeepsTheDigitsOfASmallColumn() {
    assertNear(target().run(QR, floats(dims(1, 1), 3)), 1);
    assertNear(target().run(QR, floats(dims(2, 2), 1, 0, 0, 1)), 1, 0, 0, 1);
    Outcome qr = target().attempt(QR, floats(dims(2, 2), 3e-30f, 1e30f, 4e-30f, 0));
    assertNear(qr.first(), -0.6, -0.8, -0.8, 0.6);
    assertThat(valuesOf(qr.results().get(1))[0]).isCloseTo(-5e-30, within(1e-35));
  }

  @Test
  default void subnormalMatricesKeepTheirValues() {
    float least = Float.MIN_VALUE;
    INDArray a = floats(dims(2, 2), 20 * least, 10 * least, 10 * least, 20 * least);
    assertThat(valuesOf(target().run(SYMMETRIC_EIGENVALUES, a)))
        .containsExactly(10 * least, 30 * least);
    assertThat(valuesOf(target().run(SINGULAR_VALUES, a))).containsExactly(30 * least, 10 * least);
  }

  @Test
  default void leastSquaresCutsOffSmallValuesUnlessOnlyAColumnsScaleMakesThemSo() {
    Request request = Request.of(LEAST_SQUARES);
    INDArray b = floats(dims(2), 2, 1e-8f);
    INDArray a = floats(dims(2, 2), 1, 0, 0, 1e-8f);
    assertNear(target().attempt(request, a, b).first(), 2, 0);
    assertNear(target().attempt(request.withTolerance(1e-9), a, b).first(), 2, 1);
    Request ridge = request.withFlags(RIDGE);
    assertNear(target().attempt(ridge, a, b).first(), 2, 1);
    assertNear(target().attempt(ridge.withTolerance(3), a, b).first(), 0.5, 0);
    assertNear(target().attempt(ridge, floats(dims(2, 2), 1, 3, 3, 9), b).first(), 0.02, 0.06);
  }

  @Test
  default void emptyMatricesHaveWholeBasesAndZeroSolutions() {
    INDArray a = Nd4j.create(DataType.FLOAT, 2, 0);
    assertNear(target().run(FULL_QR, a), 1, 0, 0, 1);
    assertNear(target().run(FULL_SVD, a), 1, 0, 0, 1);
    assertThat(target().run(SINGULAR_VALUES, a).length()).isZero();
    INDArray noRows = Nd4j.create(DataType.FLOAT, 0, 2);
    assertNear(target().run(LEAST_SQUARES, noRows, Nd4j.create(DataType.FLOAT, 0, 1)), 0, 0);
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.MATCH_ANY,
      names = {"SYMMETRIC_.*", "SINGULAR_VALUES", ".*SVD", ".*QR", "LEAST_SQUARES"})
  default void whatIsNotFiniteSpoilsAllOfItsOwnMatrixAndNoOther(FactorRoutine routine) {
    for (int n : new int[] {1, 3, 6, 65}) {
      Dense good = Dense.random(new Random(n), n, n);
      Dense nan = Dense.of(n, n, (i, j) -> i == n - 1 && j == i ? Double.NaN : good.at(i, j));
      Dense infinite = Dense.of(n, n, (i, j) -> i == n - 1 && j == 0 ? 1 / 0.0 : good.at(i, j));
      INDArray[] inputs = {
        Dense.stack(DataType.FLOAT, List.of(nan, good, infinite)), Nd4j.ones(DataType.FLOAT, n, 1)
      };
      Outcome outcome = target().attempt(routine, Arrays.copyOf(inputs, routine.inputs().size()));
      assertThat(outcome.status()).containsOnly(0);
      for (INDArray result : outcome.results()) {
        double[] values = valuesOf(result);
        for (int at = 0; at < values.length; at++) {
          boolean isGood = at / (values.length / 3) == 1;
          assertThat(isGood ? Double.isFinite(values[at]) : Double.isNaN(values[at])).isTrue();
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.MATCH_ANY,
      names = {"SYMMETRIC_.*", "SINGULAR_VALUES", ".*SVD", "LEAST_SQUARES"})
  default void aMatrixThatUsesUpItsStepsIsMarkedOrNamed(FactorRoutine routine) {
    Dense easy = Dense.identity(5);
    Dense lowRank = Dense.random(new Random(1), 5, 4).times(Dense.random(new Random(2), 4, 5));
    INDArray a = Dense.stack(DataType.FLOAT, List.of(easy, lowRank, easy));
    INDArray[] inputs =
        Arrays.copyOf(new INDArray[] {a, Nd4j.ones(DataType.FLOAT, 5, 1)}, routine.inputs().size());
    Request hasty = Request.of(routine).withFlags(FactorRoutine.ONE_STEP);
    Outcome outcome = target().attempt(hasty, inputs);
    assertThat(outcome.status()).containsExactly(0, MatrixStatus.NOT_CONVERGED.code(), 0);
    List<INDArray> usual = target().attempt(routine, inputs).results();
    for (int x = 0; x < usual.size(); x++) {
      double[] expected = valuesOf(usual.get(x));
      Arrays.fill(expected, expected.length / 3, expected.length / 3 * 2, Double.NaN);
      assertThat(valuesOf(outcome.results().get(x))).isEqualTo(expected);
    }
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> new FactorCall(hasty, inputs).run(target().platform(), List.of(), null))
        .withMessageContainingAll("index [1]", "converge");
  }

  private static void assertNear(INDArray actual, double... expected) {
    assertThat(valuesOf(actual)).containsExactly(expected, within(2e-6));
  }
}
