package dev.batchgemm.tests.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SOLVE;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorTarget.Outcome;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Cases that users have reported against ND4J and its peers, each with the rest of its kind. */
public interface SolverCaseTests extends FactorTarget.Tests {
  @Test
  default void aSharedMatrixSolvesEachRightHandSide() {
    INDArray a = floats(dims(1, 2, 2), 2, 1, 1, 3);
    assertThat(valuesOf(target().run(SOLVE, a, floats(dims(2, 2, 1), 4, 7, 3, 4))))
        .containsExactly(1, 2, 1, 1);
    INDArray ofVector = target().run(SOLVE, a, floats(dims(2), 4, 7));
    assertThat(ofVector.shape()).containsExactly(1, 2);
    assertThat(valuesOf(ofVector)).containsExactly(1, 2);
  }

  @Test
  default void aSmallDeterminantIsNotSingular() {
    assertThat(valuesOf(target().run(INVERSE, scaledIdentity(8, 0.1))))
        .containsExactly(Dense.identity(8).times(10).values(), within(1e-6));
    assertThat(valuesOf(target().run(INVERSE, floats(dims(2, 2), 0, 2e-25, 4e-25, 0))))
        .containsExactly(new double[] {0, 0.25e25, 0.5e25, 0}, within(1e18));
    assertThat(valuesOf(target().run(CHOLESKY, scaledIdentity(3, 0.001))))
        .containsExactly(Dense.identity(3).times(0.0316228).values(), within(1e-7));
  }

  /** Small whole numbers times a power of two are exact, from the least subnormal number on. */
  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void scaleAloneChangesNoSolution(DataType type) {
    Dense general = new Dense(3, 3, new double[] {2, 1, 7, 3, 1, 7, -7, 7, 6});
    Dense definite = new Dense(3, 3, new double[] {3, 2, 1, 2, 2, 1, 1, 1, 1});
    Dense x = new Dense(3, 1, new double[] {1, 1, -1});
    boolean wide = type == DataType.DOUBLE;
    for (int power :
        wide ? new int[] {-1074, -1030, -600, 1021} : new int[] {-149, -130, -70, 125}) {
      double scale = Math.scalb(1.0, power);
      INDArray a = exactly(type, general.times(scale));
      assertThat(valuesOf(target().run(SOLVE, a, exactly(type, general.times(x).times(scale)))))
          .as("2^%d", power)
          .containsExactly(x.values(), within(1e-5));
      assertThat(target().attempt(LOG_DETERMINANT, a).results().get(1).getDouble(0))
          .isCloseTo(Math.log(43) + 3 * power * Math.log(2), within(1e-4));
      Dense l = Dense.split(target().run(CHOLESKY, exactly(type, definite.times(scale)))).get(0);
      Dense unscaled = l.times(1 / Math.sqrt(scale));
      assertThat(unscaled.times(unscaled.transposed()).values())
          .containsExactly(definite.values(), within(1e-5));
    }
  }

  @Test
  default void aDeterminantOverflowsOnlyIfItsValueDoes() {
    double[] diagonal = {0x1p100, 0x1p100, 0x1p-100, -0x1p-100};
    Dense a = Dense.of(4, 4, (i, j) -> i == j ? diagonal[i] : 0);
    Dense one = Dense.identity(4);
    List<Dense> all = List.of(a, one.times(0x1p40), one.times(0x1p-35), one.times(0x1p-40));
    assertThat(valuesOf(target().run(DETERMINANT, Dense.stack(DataType.FLOAT, all))))
        .containsExactly(-1, Double.POSITIVE_INFINITY, 0x1p-140, 0);
  }

  @Test
  default void aLogDeterminantIsFiniteUnlessTheMatrixIsSingular() {
    List<Dense> both = List.of(Dense.identity(16).times(1e-4), Dense.of(16, 16, (i, j) -> 49));
    INDArray a = Dense.stack(DataType.FLOAT, both);
    List<INDArray> parts = target().attempt(LOG_DETERMINANT, a).results();
    assertThat(valuesOf(parts.get(0))).containsExactly(1, 0);
    assertThat(parts.get(1).getDouble(0)).isCloseTo(-147.365, within(1e-3));
    assertThat(parts.get(1).getDouble(1)).isEqualTo(Double.NEGATIVE_INFINITY);
    assertThat(target().run(DETERMINANT, a).getDouble(1)).isZero();
  }

  @Test
  default void choleskyReadsOnlyTheLowerTriangle() {
    for (double above : new double[] {Math.nextUp(2f), 100, Double.NaN}) {
      assertThat(valuesOf(target().run(CHOLESKY, floats(dims(2, 2), 4, above, 2, 5))))
          .containsExactly(2, 0, 1, 2);
    }
  }

  @Test
  default void oneBadMatrixIsNamedOrMarked() {
    INDArray a = floats(dims(3, 2, 2), 1, 0, 0, 1, 1, 2, 2, 4, 2, 0, 0, 2);
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> target().run(INVERSE, a))
        .withMessage("The matrix at index [1] is singular");
    Outcome outcome = target().attempt(INVERSE, a);
    assertThat(outcome.status()).containsExactly(0, MatrixStatus.SINGULAR.code(), 0);
    double nan = Double.NaN;
    assertThat(valuesOf(outcome.first()))
        .containsExactly(
            new double[] {1, 0, 0, 1, nan, nan, nan, nan, 0.5, 0, 0, 0.5}, within(0.0));
  }

  @Test
  default void theExceptionNamesTheFirstBadMatrixOfAnyLayoutAndLosesNoInput() {
    INDArray a = Nd4j.create(DataType.FLOAT, dims(5, 70, 2, 2), 'f').addi(scaledIdentity(2, 4));
    a.putScalar(new long[] {3, 2, 1, 1}, -1).putScalar(new long[] {1, 61, 0, 0}, 0);
    double[] before = valuesOf(a);
    FactorCall call = new FactorCall(Request.of(CHOLESKY), a);
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> call.run(target().platform(), List.of(a), null))
        .matches(e -> e.status() == MatrixStatus.NOT_POSITIVE_DEFINITE)
        .satisfies(e -> assertThat(e.index()).containsExactly(1, 61));
    assertThat(valuesOf(a)).isEqualTo(before);
  }

  @Test
  default void aNanIsNoFailureAndStaysInItsOwnMatrix() {
    for (int n : new int[] {2, 5, 65}) {
      Dense good = Dense.random(new Random(n), n, n);
      Dense bad = Dense.of(n, n, (i, j) -> j > 0 ? good.at(i, j) : i == n - 1 ? Double.NaN : 0);
      INDArray a = Dense.stack(DataType.FLOAT, List.of(good, bad, good));
      List<Dense> inverses = Dense.split(target().run(INVERSE, a));
      assertThat(inverses.get(1).values()).containsOnly(Double.NaN);
      assertThat(inverses.get(2).times(good).minus(Dense.identity(n)).norm()).isLessThan(0.01);
      assertThat(inverses.get(0).values()).isEqualTo(inverses.get(2).values());
      assertThat(target().run(DETERMINANT, a).getDouble(1)).isNaN();
    }
  }

  @Test
  default void aRowThatNoPermutationHasGivesNan() {
    INDArray lu = target().run(LU, scaledIdentity(2, 1));
    INDArray x = target().run(LU_SOLVE, lu, Nd4j.createFromArray(0, 1 << 30), lu);
    assertThat(valuesOf(x)).containsOnly(Double.NaN);
  }

  @Test
  default void emptyMatricesAndBatchesAreNoError() {
    INDArray singular = Nd4j.zeros(DataType.FLOAT, 2, 2);
    assertThat(valuesOf(target().run(DETERMINANT, Nd4j.create(DataType.FLOAT, 3, 0, 0))))
        .containsExactly(1, 1, 1);
    assertThat(target().run(INVERSE, Nd4j.create(DataType.FLOAT, 0, 2, 2)).shape())
        .containsExactly(0, 2, 2);
    for (long[] shape : List.of(dims(2, 0), dims(0, 2, 1))) {
      Outcome outcome = target().attempt(SOLVE, singular, Nd4j.create(DataType.FLOAT, shape));
      assertThat(outcome.first().shape()).isEqualTo(shape);
      assertThat(outcome.status()).containsExactly(MatrixStatus.SINGULAR.code());
    }
  }

  private static INDArray scaledIdentity(int n, double scale) {
    return floats(dims(n, n), Dense.identity(n).times(scale).values());
  }

  /** Rounds in Java, which keeps subnormal numbers. */
  private static INDArray exactly(DataType type, Dense a) {
    float[] narrow = new float[a.values().length];
    for (int i = 0; i < narrow.length; i++) {
      narrow[i] = (float) a.values()[i];
    }
    INDArray flat =
        type == DataType.DOUBLE ? Nd4j.createFromArray(a.values()) : Nd4j.createFromArray(narrow);
    return flat.reshape(a.rows(), a.columns());
  }
}
