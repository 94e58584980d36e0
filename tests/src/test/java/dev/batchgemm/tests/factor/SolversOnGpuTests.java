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
import org.junit.jupiter.api.Test;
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
  default void solvesOfLargeMatricesGoThroughTheHost() {
    INDArray a = floats(dims(40, 40), Dense.identity(40).times(2).values());
    assertThat(valuesOf(BatchLinalg.solve(a, a))).isEqualTo(Dense.identity(40).values());
  }
}
