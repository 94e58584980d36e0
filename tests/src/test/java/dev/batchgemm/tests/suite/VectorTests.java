package dev.batchgemm.tests.suite;

import static dev.batchgemm.ops.GemmOptions.DEFAULT;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.ops.GemmOptions;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.factory.Nd4j;

/** An operand of rank 1 is a row on the left and a column on the right, as in NumPy. */
public interface VectorTests extends OnTarget {
  @Test
  default void theResultLacksTheAxisOfAVector() {
    INDArray batch = floats(dims(2, 2, 3), 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12);
    INDArray column = floats(dims(3), 1, 10, 100);
    INDArray row = floats(dims(2), 1, 10);
    holds(target().multiply(batch, column), dims(2, 2), 321, 654, 987, 1320);
    holds(target().multiply(row, batch), dims(2, 3), 41, 52, 63, 107, 118, 129);
    holds(target().multiply(batch.slice(0), column), dims(2), 321, 654);
    holds(target().multiply(row, batch.slice(0)), dims(3), 41, 52, 63);
    holds(target().multiply(row, row), dims(), 101);
    holds(target().exec(new Mmul(batch, column))[0], dims(2, 2), 321, 654, 987, 1320);
    holds(target().exec(new Mmul(row, batch))[0], dims(2, 3), 41, 52, 63, 107, 118, 129);
  }

  @Test
  default void opsTransposeOnlyMatricesAndFactorsApply() {
    INDArray batch = floats(dims(1, 3, 2), 1, 2, 3, 4, 5, 6);
    INDArray vector = floats(dims(2), 1, 10);
    GemmOptions options = DEFAULT.withOps(Op.T, Op.T).withAlpha(2).withBeta(-1);
    INDArray c = floats(dims(1, 3), 1, 2, 3);
    holds(target().multiply(vector, batch, c, options), dims(1, 3), 41, 84, 127);
    holds(target().multiply(vector, vector, Nd4j.scalar(2f), options), dims(), 200);
  }

  @Test
  default void aComplexVectorIsConjugatedOnEitherSide() {
    INDArray x = floats(dims(1, 2), 1, 2);
    INDArray y = floats(dims(1, 2), 3, 4);
    GemmOptions complex = DEFAULT.complex();
    holds(target().multiply(x, y, null, complex), dims(2), -5, 10);
    holds(target().multiply(x, y, null, complex.withOps(Op.C, Op.N)), dims(2), 11, -2);
    holds(target().multiply(x, y, null, complex.withOps(Op.T, Op.C)), dims(2), 11, 2);
  }

  @Test
  default void aVectorMayBeAViewThatTheResultOverwrites() {
    INDArray matrix = floats(dims(2, 2), 1, 2, 3, 4);
    INDArray column = matrix.getColumn(1);
    target().multiply(column, matrix, column, DEFAULT);
    holds(matrix, dims(2, 2), 1, 14, 3, 20);
  }

  @Test
  default void emptyVectorsGiveZeros() {
    INDArray none = Nd4j.create(FLOAT, 0);
    holds(target().multiply(none, none), dims(), 0);
    holds(target().multiply(none, Nd4j.create(FLOAT, 2, 0, 1)), dims(2, 1), 0, 0);
  }

  @Test
  default void anEmptyArrayCannotHoldAScalarResult() {
    INDArray x = Nd4j.ones(FLOAT, 2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> target().multiply(x, x, Nd4j.empty(FLOAT), DEFAULT))
        .withMessage("C has shape [] but no element; expected a scalar");
  }

  @Test
  default void aVectorOnTheLeftIsExplainedAsOneRow() {
    INDArray batch = Nd4j.ones(FLOAT, 5, 2, 3);
    assertThat(target().explain(Nd4j.ones(FLOAT, 2), batch, null, DEFAULT).toString())
        .contains("m=1 n=3 k=2");
  }

  private static void holds(INDArray array, long[] shape, double... values) {
    assertThat(array.shape()).isEqualTo(shape);
    assertThat(valuesOf(array)).containsExactly(values);
  }
}
