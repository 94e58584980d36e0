package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.LinalgOperation;
import dev.batchgemm.ops.Outputs;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The solvers under nd4j-cuda, with few kernels, as each costs a compilation. */
public interface SolversOnGpuTests {
  @Test
  default void solvesRunOnTheGpuAndReportABadMatrix() {
    INDArray shared = floats(dims(1, 2, 2), 2, 1, 1, 3);
    INDArray b = floats(dims(2, 2, 1), 4, 7, 3, 4);
    assertThat(BatchLinalg.explain(LinalgOperation.SOLVE, shared, b).engine()).isEqualTo("cuda");
    assertThat(valuesOf(Nd4j.linalg().solve(shared, b))).containsExactly(1, 2, 1, 1);
    INDArray a = floats(dims(2, 2, 2), 2, 1, 1, 3, 1, 2, 2, 4);
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> BatchLinalg.solve(a, b))
        .withMessageContaining("[1]");
    INDArray status = Nd4j.createFromArray(9, 9);
    BatchLinalg.solve(a, b, Outputs.into(b).withStatus(status));
    assertThat(valuesOf(status)).containsExactly(0, 1);
    assertThat(valuesOf(b)).containsExactly(1, 2, Double.NaN, Double.NaN);
  }

  @Test
  default void largeMatricesGoToCublasWithAStatusForEach() {
    Dense good = Dense.random(new Random(1), 33, 33);
    Dense singular = Dense.of(33, 33, (i, j) -> j == 7 ? 0 : good.at(i, j));
    INDArray a = Dense.stack(DataType.DOUBLE, List.of(good, singular));
    assertThat(BatchLinalg.explain(LinalgOperation.INVERSE, a).engine()).isEqualTo("cublas");
    INDArray status = Nd4j.createFromArray(9, 9);
    List<Dense> inverses = Dense.split(BatchLinalg.inverse(a, Outputs.NEW.withStatus(status)));
    assertThat(valuesOf(status)).containsExactly(0, 1);
    assertThat(inverses.get(0).times(good).minus(Dense.identity(33)).norm()).isLessThan(1e-10);
    assertThat(inverses.get(1).values()).containsOnly(Double.NaN);
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> BatchLinalg.solve(a, a))
        .withMessageContaining("[1]");
    INDArray shared = Dense.stack(DataType.DOUBLE, List.of(good));
    for (INDArray x :
        List.of(BatchLinalg.solve(shared, a), BatchLinalg.luSolve(BatchLinalg.lu(shared), a))) {
      assertThat(good.times(Dense.split(x).get(1)).minus(singular).norm()).isLessThan(1e-10);
    }
  }

  @Test
  default void whatCublasLacksGoesThroughTheHost() {
    INDArray a = floats(dims(40, 40), Dense.identity(40).times(4).values());
    assertThat(BatchLinalg.explain(LinalgOperation.CHOLESKY, a).reason()).contains("on the host");
    assertThat(valuesOf(BatchLinalg.cholesky(a))).isEqualTo(Dense.identity(40).times(2).values());
  }
}
