package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.LinalgOperation;
import dev.batchgemm.ops.Qr;
import dev.batchgemm.ops.Svd;
import dev.batchgemm.ops.SymmetricEigen;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The decompositions under nd4j-cuda, with one kernel each, on the second matrix of a batch. */
public interface DecompositionsOnGpuTests {
  @Test
  default void eigenvectorsDiagonaliseOnTheGpu() {
    Dense half = Dense.random(new Random(1), 2, 2);
    Dense a = half.times(half.transposed());
    SymmetricEigen<INDArray> parts =
        BatchLinalg.symmetricEigen(onGpu(LinalgOperation.SYMMETRIC_EIGEN, a));
    Dense v = orthonormal(parts.vectors());
    assertClose(v.times(diagonal(parts.values())).times(v.transposed()), a);
  }

  @Test
  default void anSvdGivesItsMatrixBackOnTheGpu() {
    Dense a = Dense.random(new Random(2), 5, 3);
    Svd<INDArray> parts = BatchLinalg.svd(onGpu(LinalgOperation.SVD, a));
    assertClose(
        orthonormal(parts.u()).times(diagonal(parts.s())).times(orthonormal(parts.vt())), a);
  }

  @Test
  default void aQrGivesItsMatrixBackOnTheGpu() {
    Dense a = Dense.random(new Random(3), 5, 3);
    Qr<INDArray> parts = BatchLinalg.qr(onGpu(LinalgOperation.QR, a));
    assertClose(orthonormal(parts.q()).times(second(parts.r()).triangle(true)), a);
  }

  @Test
  default void leastSquaresLeaveAResidualThatIsOrthogonalOnTheGpu() {
    Dense a = Dense.random(new Random(4), 5, 3);
    Dense b = Dense.random(new Random(5), 5, 2);
    INDArray[] inputs = {batch(a), batch(b)};
    assertThat(BatchLinalg.explain(LinalgOperation.LEAST_SQUARES, inputs).engine())
        .isEqualTo("cuda");
    Dense x = second(BatchLinalg.leastSquares(inputs[0], inputs[1]));
    assertClose(a.transposed().times(a).times(x), a.transposed().times(b));
  }

  private static INDArray onGpu(LinalgOperation operation, Dense a) {
    INDArray batch = batch(a);
    assertThat(BatchLinalg.explain(operation, batch).engine()).isEqualTo("cuda");
    return batch;
  }

  private static INDArray batch(Dense a) {
    return Dense.stack(DataType.FLOAT, List.of(a.times(-3), a));
  }

  private static Dense second(INDArray batch) {
    return Dense.split(batch).get(1);
  }

  private static Dense orthonormal(INDArray batch) {
    Dense q = second(batch);
    assertClose(q.transposed().times(q), Dense.identity(q.columns()));
    return q;
  }

  private static Dense diagonal(INDArray batch) {
    int n = (int) batch.size(1);
    double[] values = Arrays.copyOfRange(valuesOf(batch), n, 2 * n);
    return Dense.of(n, n, (i, j) -> i == j ? values[i] : 0);
  }

  private static void assertClose(Dense actual, Dense expected) {
    assertThat(actual.minus(expected).norm()).isLessThan(1e-5 * expected.norm());
  }
}
