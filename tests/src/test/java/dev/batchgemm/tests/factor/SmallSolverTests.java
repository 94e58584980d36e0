package dev.batchgemm.tests.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorTarget.Outcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Sizes 2 to 4, which have cofactors and, on a CPU, kernels for dense batches. */
interface SmallSolverTests extends FactorTarget.Tests {
  /** Unguarded cofactors fail where all singular values but one are small, or a product is. */
  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void anInverseKeepsLapacksRatioNearRankOneAndAtEveryScale(DataType type) {
    Random random = new Random(1);
    int range = type == DataType.DOUBLE ? 1000 : 110;
    for (int n = 2; n <= 4; n++) {
      List<Dense> matrices = new ArrayList<>();
      for (int p = 0; p < 600; p++) {
        double small = Math.pow(2, -random.nextDouble(12));
        double scale = Math.pow(2, p % 2 == 0 ? 0 : random.nextInt(-range, range));
        Dense graded = Dense.of(n, n, (i, j) -> i != j ? 0 : i == 0 ? scale : scale * small);
        matrices.add(Dense.orthogonal(random, n).times(graded).times(Dense.orthogonal(random, n)));
      }
      INDArray array = Dense.stack(type, matrices);
      List<Dense> rounded = Dense.split(array);
      List<Dense> inverses = Dense.split(target().run(INVERSE, array));
      for (int p = 0; p < rounded.size(); p++) {
        Dense a = rounded.get(p);
        Dense x = inverses.get(p);
        double residual = a.times(x).minus(Dense.identity(n)).norm() / (a.norm() * x.norm() * n);
        assertThat(residual / MatrixKind.epsilon(type)).as("%d of size %d", p, n).isLessThan(30);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE"})
  default void aDenseBatchHasTheBitsAndTheStatusOfAnyOther(DataType type) {
    Random random = new Random(2);
    for (int n = 2; n <= 4; n++) {
      INDArray a = Dense.stack(type, mostlyGood(random, type, n));
      INDArray byColumns = a.permute(0, 2, 1).dup('c').permute(0, 2, 1);
      for (FactorRoutine routine : List.of(INVERSE, DETERMINANT, CHOLESKY)) {
        Outcome expected = target().attempt(routine, a.dup('f'));
        double[] values = valuesOf(expected.first());
        Outcome dense = target().attempt(routine, a);
        assertThat(Arrays.mismatch(valuesOf(dense.first()), values)).isEqualTo(-1);
        assertThat(dense.status()).isEqualTo(expected.status());

        INDArray result = expected.first().ulike();
        result = routine == DETERMINANT ? result : result.permute(0, 2, 1);
        INDArray status = Nd4j.create(DataType.INT32, a.size(0));
        new FactorCall(Request.of(routine), byColumns)
            .run(target().platform(), List.of(result), status);
        assertThat(Arrays.mismatch(valuesOf(result), values)).isEqualTo(-1);
      }
    }
  }

  /** Returns every kind of matrix, among long runs of easy ones. */
  private static List<Dense> mostlyGood(Random random, DataType type, int n) {
    List<Dense> all = new ArrayList<>();
    IntStream.range(0, 331)
        .forEach(p -> all.add(Dense.identity(n).minus(Dense.random(random, n, n).times(0.2))));
    all.addAll(37, MatrixKind.all(random, type, n, true));
    return all;
  }
}
