package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.Qr;
import dev.batchgemm.ops.Svd;
import dev.batchgemm.ops.SymmetricEigen;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The decompositions in SameDiff. Losses square the vectors, whose signs are arbitrary. */
class DecompositionGraphTest {
  private final Random random = new Random(5);

  @Test
  void eigenvaluesAndVectorsHaveGradients() {
    GradientCheck.check(x -> BatchLinalg.symmetricEigenvalues(x[0]), batch(4, 4));
    GradientCheck.check(
        x -> {
          SymmetricEigen<SDVariable> eigen = BatchLinalg.symmetricEigen(x[0]);
          return joined(eigen.values(), eigen.vectors());
        },
        batch(4, 4));
  }

  @ParameterizedTest
  @CsvSource({"3, 3", "4, 3", "3, 4"})
  void svdAndQrHaveGradients(int m, int n) {
    GradientCheck.check(x -> BatchLinalg.singularValues(x[0]), batch(m, n));
    for (boolean isFull : new boolean[] {false, true}) {
      GradientCheck.check(
          x -> {
            Svd<SDVariable> svd = isFull ? BatchLinalg.fullSvd(x[0]) : BatchLinalg.svd(x[0]);
            return joined(svd.u(), svd.s(), svd.vt());
          },
          batch(m, n));
      GradientCheck.check(
          x -> {
            Qr<SDVariable> qr = isFull ? BatchLinalg.fullQr(x[0]) : BatchLinalg.qr(x[0]);
            return joined(qr.q(), qr.r());
          },
          batch(m, n));
    }
  }

  @ParameterizedTest
  @CsvSource({"5, 3", "2, 4"})
  void leastSquaresHasGradients(int m, int n) {
    INDArray shared = batch(m, n).slice(0).dup();
    INDArray vector = batch(m, 1).slice(0).dup().reshape(m);
    GradientCheck.check(x -> BatchLinalg.leastSquares(x[0], x[1]), shared, batch(m, 2));
    GradientCheck.check(x -> BatchLinalg.leastSquares(x[0], x[1], 1e-9), batch(m, n), vector);
  }

  @Test
  void leastSquaresHasAGradientAlongMatricesOfOneLowRank() {
    GradientCheck.check(
        x -> BatchLinalg.leastSquares(x[0].mmul(x[1]), x[2], 1e-9),
        batch(4, 2).slice(0).dup(),
        batch(2, 3).slice(0).dup(),
        batch(4, 2));
  }

  @Test
  void aLossOnRepeatedValuesHasAFiniteGradient() {
    Dense identity = Dense.identity(3);
    assertGradient(a -> BatchLinalg.symmetricEigenvalues(a), identity);
    assertGradient(a -> BatchLinalg.symmetricEigen(a).values(), identity);
    Dense flat = Dense.of(4, 3, (i, j) -> i == j && i < 2 ? 1 : 0);
    assertGradient(BatchLinalg::singularValues, flat);
    assertGradient(a -> BatchLinalg.svd(a).s(), flat);
    assertGradient(a -> BatchLinalg.fullSvd(a).s(), flat.transposed());
  }

  @Test
  void rcondIsChecked() {
    INDArray a = batch(2, 2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BatchLinalg.leastSquares(a, a, Double.NaN))
        .withMessage("rcond is NaN; expected 0 or more, and below 1");
  }

  /** The squares of the values sum to those of the entries, whose gradient is twice the matrix. */
  private static void assertGradient(UnaryOperator<SDVariable> values, Dense a) {
    SameDiff graph = SameDiff.create();
    SDVariable result = values.apply(graph.var("a", Dense.stack(DataType.DOUBLE, List.of(a))));
    result.mul(result).sum().markAsLoss();
    assertThat(valuesOf(graph.calculateGradients(Map.of(), "a").get("a")))
        .containsExactly(a.times(2).values(), within(1e-14));
  }

  /** Returns a sum of all results' squares, each with a weight of its own. */
  private SDVariable joined(SDVariable... results) {
    SameDiff graph = results[0].getSameDiff();
    SDVariable sum = graph.constant(Nd4j.createFromArray(0.0, 0.0));
    for (SDVariable result : results) {
      long[] shape = result.eval().shape();
      INDArray weights = Nd4j.createFromArray(random.doubles(result.eval().length()).toArray());
      sum = sum.add(result.mul(result).mul(graph.constant(weights.reshape(shape))).sum());
    }
    return sum;
  }

  private INDArray batch(int m, int n) {
    return Dense.stack(
        DataType.DOUBLE, List.of(Dense.random(random, m, n), Dense.random(random, m, n)));
  }
}
