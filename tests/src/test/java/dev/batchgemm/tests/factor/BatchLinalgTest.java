package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.LinalgOperation;
import dev.batchgemm.ops.LogDeterminant;
import dev.batchgemm.ops.Lu;
import dev.batchgemm.ops.Outputs;
import dev.batchgemm.ops.Triangle;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The public calls: that each reaches its routine, and what they refuse. */
class BatchLinalgTest {
  private final INDArray a = floats(dims(1, 2, 2), 4, 2, 8, 20);
  private final INDArray b = floats(dims(2, 1), 8, 48);

  @Test
  void eachCallComputesWhatItSays() {
    expect(BatchLinalg.solve(a, b), 1, 2);
    expect(BatchLinalg.solveTriangular(a, b, Triangle.LOWER), 2, 1.6);
    expect(BatchLinalg.solveTriangular(a, b, Triangle.UPPER), 0.8, 2.4);
    expect(BatchLinalg.solveTriangular(a, b, Triangle.UNIT_LOWER), 8, -16);
    expect(BatchLinalg.solveTriangular(a, b, Triangle.UNIT_UPPER), -88, 48);
    expect(BatchLinalg.inverse(a), 20 / 64.0, -2 / 64.0, -8 / 64.0, 4 / 64.0);
    expect(BatchLinalg.determinant(a), 64);
    LogDeterminant<INDArray> parts = BatchLinalg.logDeterminant(a);
    expect(parts.sign(), 1);
    expect(parts.logarithm(), Math.log(64));
    Lu<INDArray> lu = BatchLinalg.lu(a);
    expect(lu.factors(), 8, 20, 0.5, -8);
    expect(lu.permutation(), 1, 0);
    expect(BatchLinalg.luSolve(lu, b), 1, 2);
    INDArray l = BatchLinalg.cholesky(a);
    expect(l, 2, 0, 4, 2);
    expect(BatchLinalg.choleskySolve(l, b), -14, 8);
  }

  @Test
  void resultsAndTheStatusGoIntoGivenArrays() {
    INDArray status = Nd4j.createFromArray(7);
    assertThat(BatchLinalg.inverse(a, Outputs.into(a).withStatus(status))).isSameAs(a);
    expect(a, 20 / 64.0, -2 / 64.0, -8 / 64.0, 4 / 64.0);
    expect(status, 0);
    assertThat(BatchLinalg.explain(LinalgOperation.INVERSE, Outputs.into(a), a).toString())
        .contains("the size is at most", "the inverse is copied");
  }

  @Test
  void badArgumentsAreRefusedByName() {
    INDArray x = Nd4j.zeros(DataType.FLOAT, 1, 2, 1);
    INDArray one = Nd4j.zeros(DataType.FLOAT, 1);
    refuses("A has shape [2, 1]; expected square matrices", () -> BatchLinalg.inverse(b));
    refuses("A has shape [1]; expected [..., rows, columns]", () -> BatchLinalg.inverse(one));
    refuses(
        "B has shape [1]; expected [..., 2, r], as A has shape [1, 2, 2]",
        () -> BatchLinalg.solve(a, one));
    refuses("B has type DOUBLE", () -> BatchLinalg.solve(a, b.castTo(DataType.DOUBLE)));
    refuses("A has type INT", () -> BatchLinalg.determinant(a.castTo(DataType.INT32)));
    refuses(
        "batch sizes 2 and 3",
        () -> BatchLinalg.solve(Nd4j.pile(a, a), Nd4j.pile(x, x, x).reshape(3, 1, 2, 1)));
    refuses("X has shape [2, 1]", () -> BatchLinalg.solve(a, b, Outputs.into(b)));
    refuses(
        "the status has type FLOAT",
        () -> BatchLinalg.solve(a, b, Outputs.into(x).withStatus(one)));
    refuses("the permutation has type FLOAT", () -> BatchLinalg.luSolve(new Lu<>(a, b), b));
    refuses("There are 1 arrays", () -> BatchLinalg.logDeterminant(a, Outputs.into(one)));
    refuses("overlaps the sign", () -> BatchLinalg.logDeterminant(a, Outputs.into(one, one)));
    INDArray repeated = Nd4j.create(x.data(), dims(1, 2, 1), dims(0, 0, 0), 0, 'c');
    refuses("overlaps itself", () -> BatchLinalg.solve(a, b, Outputs.into(repeated)));
    refuses("There are 1 inputs", () -> BatchLinalg.explain(LinalgOperation.SOLVE, a));
    assertThat(valuesOf(x)).containsOnly(0);
    assertThatNullPointerException()
        .isThrownBy(() -> BatchLinalg.solve(a, null))
        .withMessageStartingWith("B is null");
    INDArray closed = a.dup();
    closed.close();
    assertThatIllegalStateException().isThrownBy(() -> BatchLinalg.cholesky(closed));
  }

  private static void refuses(String message, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(message);
  }

  private static void expect(INDArray actual, double... expected) {
    assertThat(valuesOf(actual)).containsExactly(expected, within(1e-5));
  }
}
