package dev.batchgemm.tests.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LEAST_SQUARES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SIGNS_OF_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SINGULAR_VALUES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SYMMETRIC_EIGEN;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SYMMETRIC_EIGENVALUES;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorTarget.Outcome;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** LAPACK's ratios of residuals and of orthogonality, on {@link HardMatrices}. */
public interface DecompositionAccuracyTests extends FactorTarget.Tests {
  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void eigenvaluesKeepLapacksRatios(DataType type) {
    for (int[] shape : shapes().stream().filter(each -> each[0] == each[1]).toList()) {
      int n = shape[0];
      Trial trial = new Trial(target(), type, n, n, true);
      List<List<Dense>> eigen = trial.run(Request.of(SYMMETRIC_EIGEN));
      List<Dense> alone = trial.run(Request.of(SYMMETRIC_EIGENVALUES)).get(0);
      for (int p = 0; p < alone.size(); p++) {
        Dense given = trial.matrices.get(p);
        Dense a = Dense.of(n, n, (i, j) -> given.at(Math.max(i, j), Math.min(i, j)));
        Dense values = eigen.get(0).get(p);
        Dense v = eigen.get(1).get(p);
        assertThat(values.values()).isSorted();
        trial.checkOrthonormal(p, v);
        trial.checkEqual(p, a, scaled(v, values, n).times(v.transposed()));
        trial.checkEqual(p, values, alone.get(p));
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void svdKeepsLapacksRatios(DataType type) {
    for (int[] shape : shapes()) {
      Trial trial = new Trial(target(), type, shape[0], shape[1], false);
      List<Dense> alone = trial.run(Request.of(SINGULAR_VALUES)).get(0);
      for (Request request : List.of(Request.of(SVD), Request.of(FULL_SVD))) {
        List<List<Dense>> svd = trial.run(request);
        for (int p = 0; p < alone.size(); p++) {
          Dense u = svd.get(0).get(p);
          Dense s = svd.get(1).get(p);
          Dense vt = svd.get(2).get(p);
          assertThat(s.times(-1).values()).isSorted();
          assertThat(s.values()[s.columns() - 1]).isNotNegative();
          trial.checkOrthonormal(p, u);
          trial.checkOrthonormal(p, vt.transposed());
          trial.checkEqual(p, trial.matrices.get(p), scaled(u, s, vt.rows()).times(vt));
          trial.checkEqual(p, s, alone.get(p));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void qrKeepsLapacksRatios(DataType type) {
    for (int[] shape : shapes()) {
      Trial trial = new Trial(target(), type, shape[0], shape[1], false);
      Request thin = Request.of(QR);
      for (Request request :
          List.of(thin, Request.of(FULL_QR), thin.withFlags(SIGNS_OF_DIAGONAL))) {
        List<List<Dense>> qr = trial.run(request);
        for (int p = 0; p < trial.matrices.size(); p++) {
          Dense r = qr.get(1).get(p);
          assertThat(r.values()).isEqualTo(r.triangle(true).values());
          trial.checkOrthonormal(p, qr.get(0).get(p));
          trial.checkEqual(p, trial.matrices.get(p), qr.get(0).get(p).times(r));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void leastSquaresGivesThePseudoInverseAtAnyRankAndScale(DataType type) {
    double far = type == DataType.DOUBLE ? 0x1p1000 : 0x1p110;
    for (int[] shape : shapes()) {
      int m = shape[0];
      int n = shape[1];
      int k = Math.min(m, n);
      Random random = new Random(m * 100L + n);
      Dense u = Dense.orthogonal(random, m);
      Dense v = Dense.orthogonal(random, n);
      Dense b = Dense.random(random, m, 5);
      for (int rank : new int[] {k, k / 2}) {
        Dense s = Dense.of(1, rank, (i, j) -> 1 + j / (double) k);
        Dense reciprocals = Dense.of(1, rank, (i, j) -> 1 / s.at(0, j));
        Dense a = scaled(u, s, n).times(v.transposed());
        Dense expected = scaled(v, reciprocals, m).times(u.transposed()).times(b);
        INDArray x =
            target()
                .run(
                    LEAST_SQUARES,
                    Dense.stack(type, List.of(a, a.times(far), a.times(1 / far))),
                    Dense.stack(type, List.of(b, b.times(far), b.times(1 / far))));
        for (Dense each : Dense.split(x)) {
          assertThat(each.minus(expected).norm() / (b.norm() * Math.max(m, n)))
              .as("%d x %d of rank %d", m, n, rank)
              .isLessThan(30 * MatrixKind.epsilon(type));
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void leastSquaresKeepsLapacksRatioAndItsBitsBesideMatricesOfOtherRanks(DataType type) {
    for (int[] shape : new int[][] {{2, 2}, {7, 7}, {12, 5}, {4, 9}}) {
      Trial trial = new Trial(target(), type, shape[0], shape[1], false);
      Dense wanted = Dense.random(new Random(1), shape[1], 1).times(1.0 / shape[1]);
      INDArray b = Dense.stack(type, trial.matrices.stream().map(a -> a.times(wanted)).toList());
      List<Dense> all = Dense.split(target().run(LEAST_SQUARES, trial.array, b));
      for (int p = 0; p < all.size(); p++) {
        Dense a = trial.matrices.get(p);
        double residual = a.times(all.get(p)).minus(Dense.split(b).get(p)).norm();
        trial.check("residual", p, residual == 0 ? 0 : residual / a.norm() / wanted.norm());
        INDArray alone = target().run(LEAST_SQUARES, trial.array.slice(p), b.slice(p));
        assertThat(valuesOf(alone)).isEqualTo(all.get(p).values());
      }
    }
  }

  /** Returns squares of the small sizes and the largest two, and a tall and a wide one for some. */
  private List<int[]> shapes() {
    int[] sizes = target().sizes();
    return IntStream.range(0, sizes.length)
        .filter(i -> sizes[i] <= 8 || sizes[i] == 17 || i >= sizes.length - 2)
        .mapToObj(i -> sizes[i])
        .flatMap(
            n ->
                List.of(new int[] {n, n}, new int[] {n, n / 3 + 1}, new int[] {n / 2 + 1, n})
                    .stream())
        .toList();
  }

  /** Returns x times the matrix of so many columns that has these values on its diagonal. */
  private static Dense scaled(Dense x, Dense values, int columns) {
    return Dense.of(
        x.rows(), columns, (i, j) -> j < values.columns() ? x.at(i, j) * values.at(0, j) : 0);
  }

  /** The hard matrices of one shape, as the type holds them. */
  final class Trial {
    private final FactorTarget target;
    private final INDArray array;
    private final List<Dense> matrices;
    private final double bound;

    Trial(FactorTarget target, DataType type, int m, int n, boolean symmetric) {
      this.target = target;
      this.array =
          Dense.stack(type, HardMatrices.all(new Random(m * 100L + n), type, m, n, symmetric));
      this.matrices = Dense.split(array);
      this.bound = 30 * Math.max(m, n) * MatrixKind.epsilon(type);
    }

    /** Returns each result of each matrix, with values as a row. */
    List<List<Dense>> run(Request request) {
      Outcome outcome = target.attempt(request, array);
      assertThat(outcome.status())
          .as("%s of %s", request, Arrays.toString(array.shape()))
          .containsOnly(0);
      return outcome.results().stream()
          .map(x -> Dense.split(x.rank() == 2 ? x.reshape(x.size(0), 1, x.size(1)) : x))
          .toList();
    }

    void checkOrthonormal(int p, Dense q) {
      check("orthogonality", p, q.transposed().times(q).minus(Dense.identity(q.columns())).norm());
    }

    void checkEqual(int p, Dense expected, Dense actual) {
      check(
          "residual",
          p,
          actual.minus(expected).norm() / Math.max(expected.norm(), Double.MIN_VALUE));
    }

    private void check(String what, int p, double error) {
      assertThat(error)
          .as("%s of matrix %d in %s", what, p, Arrays.toString(array.shape()))
          .isLessThan(bound);
    }
  }
}
