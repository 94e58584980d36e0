package dev.batchgemm.tests.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY_LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.TRIANGULAR_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UNIT_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UPPER;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorTarget.Outcome;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** LAPACK's residual ratios, on a batch that has one matrix of each of its kinds. */
public interface SolverAccuracyTests extends FactorTarget.Tests {
  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void eliminationKeepsLapacksRatios(DataType type) {
    for (int n : target().sizes()) {
      Batch batch = new Batch(type, n, false);
      Outcome lu = target().attempt(LU, batch.array);
      List<Dense> factors = Dense.split(lu.first());
      double[] order = valuesOf(lu.results().get(1));
      assertThat(lu.status()).containsOnly(0);
      for (int p = 0; p < factors.size(); p++) {
        Dense a = batch.matrices.get(p);
        int first = p * n;
        Dense rows = Dense.of(n, n, (i, j) -> a.at((int) order[first + i], j));
        Dense l = factors.get(p).triangle(false).withUnitDiagonal();
        assertThat(l.values()).as("partial pivoting").matches(x -> largest(x) == 1);
        batch.check("LU", p, difference(l.times(factors.get(p).triangle(true)), rows) / n);
      }
      batch.checkSolution(MatrixStatus.SINGULAR, target().attempt(SOLVE, batch.array, batch.sides));
      batch.checkSolution(
          MatrixStatus.SINGULAR,
          target().attempt(LU_SOLVE, lu.first(), lu.results().get(1), batch.sides));
      Outcome inverse = target().attempt(INVERSE, batch.array);
      List<Dense> inverses = Dense.split(inverse.first());
      batch.checkEach(
          "inverse",
          MatrixStatus.SINGULAR,
          inverse,
          p -> {
            Dense a = batch.matrices.get(p);
            Dense x = inverses.get(p);
            return x.times(a).minus(Dense.identity(n)).norm() / (a.norm() * x.norm() * n);
          });
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void choleskyKeepsLapacksRatios(DataType type) {
    for (int n : target().sizes()) {
      Batch batch = new Batch(type, n, true);
      Outcome cholesky = target().attempt(CHOLESKY, batch.array);
      List<Dense> factors = Dense.split(cholesky.first());
      batch.checkEach(
          "Cholesky",
          MatrixStatus.NOT_POSITIVE_DEFINITE,
          cholesky,
          p -> {
            Dense l = factors.get(p);
            assertThat(l.values()).isEqualTo(l.triangle(false).values());
            return difference(l.times(l.transposed()), batch.matrices.get(p)) / n;
          });
      INDArray x = target().run(CHOLESKY_SOLVE, cholesky.first(), batch.sides);
      batch.checkSolution(
          MatrixStatus.NOT_POSITIVE_DEFINITE, new Outcome(List.of(x), cholesky.status()));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void aTriangularSolveKeepsLapacksRatioAndIgnoresTheRest(DataType type) {
    for (int n : target().sizes()) {
      Random random = new Random(n);
      for (int flags : new int[] {0, UPPER, UNIT_DIAGONAL, UPPER | UNIT_DIAGONAL}) {
        boolean upper = (flags & UPPER) != 0;
        boolean unit = (flags & UNIT_DIAGONAL) != 0;
        Dense.Entries entries =
            (i, j) -> {
              boolean isUsed = i == j ? !unit : upper == (i < j);
              return isUsed ? (i == j ? 1 : 0) + random.nextDouble(-0.5, 0.5) : Double.NaN;
            };
        INDArray a = Dense.stack(type, List.of(Dense.of(n, n, entries)));
        INDArray b = Dense.stack(type, List.of(Dense.random(random, n, 1 + n % 7)));
        Request request = Request.of(TRIANGULAR_SOLVE).withFlags(flags);
        Dense x = Dense.split(target().attempt(request, a, b).first()).get(0);
        Dense t = Dense.split(a).get(0).triangle(upper);
        double residual = residual(unit ? t.withUnitDiagonal() : t, x, Dense.split(b).get(0));
        assertThat(residual / MatrixKind.epsilon(type)).as("%d, %d", n, flags).isLessThan(30);
      }
    }
  }

  /** The determinant of Q D Q' is D's, and an exchange of rows negates it. */
  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void determinantsAreThoseOfTheEigenvalues(DataType type) {
    for (int n : target().sizes()) {
      Random random = new Random(n);
      double[] d = random.doubles(n, 0.5, 2).toArray();
      double logarithm = IntStream.range(0, n).mapToDouble(i -> Math.log(d[i])).sum();
      Dense q = Dense.orthogonal(random, n);
      Dense a = Dense.of(n, n, (i, j) -> q.at(i, j) * d[j]).times(q.transposed());
      Dense negated = Dense.of(n, n, (i, j) -> n == 1 ? -d[0] : a.at(i < 2 ? 1 - i : i, j));
      INDArray both = Dense.stack(type, List.of(a, negated));
      double bound = 30 * n * MatrixKind.epsilon(type);
      double value = Math.exp(logarithm);
      assertThat(valuesOf(target().run(DETERMINANT, both)))
          .containsExactly(new double[] {value, -value}, within(bound * value));
      List<INDArray> parts = target().attempt(LOG_DETERMINANT, both).results();
      assertThat(valuesOf(parts.get(0))).containsExactly(1, -1);
      assertThat(valuesOf(parts.get(1)))
          .containsExactly(new double[] {logarithm, logarithm}, within(bound));
      assertThat(target().attempt(CHOLESKY_LOG_DETERMINANT, both).first().getDouble(0))
          .isCloseTo(logarithm, within(bound));
    }
  }

  private static double largest(double[] values) {
    return new Dense(1, values.length, values).norm();
  }

  private static double difference(Dense actual, Dense expected) {
    double distance = actual.minus(expected).norm();
    return distance == 0 ? 0 : distance / expected.norm();
  }

  private static double residual(Dense a, Dense x, Dense b) {
    return a.times(x).minus(b).norm() / a.norm() / x.norm();
  }

  /** A matrix of each kind as it is after rounding, with right-hand sides of its scale. */
  final class Batch {
    private final DataType type;
    private final INDArray array;
    private final INDArray sides;
    private final List<Dense> matrices;

    private Batch(DataType type, int n, boolean symmetric) {
      Random random = new Random(n);
      this.type = type;
      array = Dense.stack(type, MatrixKind.all(random, type, n, symmetric));
      matrices = Dense.split(array);
      Dense x = Dense.random(random, n, 1 + n % 7);
      sides = Dense.stack(type, matrices.stream().map(a -> a.times(x)).toList());
    }

    private void checkSolution(MatrixStatus failure, Outcome outcome) {
      List<Dense> x = Dense.split(outcome.first());
      List<Dense> b = Dense.split(sides);
      checkEach("solve", failure, outcome, p -> residual(matrices.get(p), x.get(p), b.get(p)));
    }

    private void checkEach(
        String what, MatrixStatus failure, Outcome outcome, IntToDoubleFunction residual) {
      List<Dense> results = Dense.split(outcome.first());
      for (int p = 0; p < matrices.size(); p++) {
        MatrixKind kind = MatrixKind.values()[p];
        boolean fails = kind.isSingular() || (kind.mayFail() && outcome.status()[p] != 0);
        assertThat(outcome.status()[p]).as(name(what, p)).isEqualTo(fails ? failure.code() : 0);
        if (fails) {
          assertThat(results.get(p).values()).as(name(what, p)).containsOnly(Double.NaN);
        } else {
          check(what, p, residual.applyAsDouble(p));
        }
      }
    }

    private void check(String what, int p, double residual) {
      assertThat(residual / MatrixKind.epsilon(type)).as(name(what, p)).isLessThan(30);
    }

    private String name(String what, int p) {
      return what + " of " + MatrixKind.values()[p] + ", size " + matrices.get(p).rows();
    }
  }
}
