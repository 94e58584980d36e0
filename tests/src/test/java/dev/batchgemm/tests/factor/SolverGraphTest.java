package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.factor.GradientCheck.check;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.Lu;
import dev.batchgemm.ops.Triangle;
import dev.batchgemm.tests.suite.Sample;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.impl.transforms.custom.LogMatrixDeterminant;
import org.nd4j.linalg.factory.Nd4j;

/** The solvers in SameDiff, ours and ND4J's: their gradients, saving and loading. */
class SolverGraphTest {
  private final Random random = new Random(1);
  private final INDArray a = random(2, 1, 3, 3);
  private final INDArray definite = a.add(Nd4j.eye(3).castTo(DataType.DOUBLE).mul(4));
  private final INDArray b = random(3, 3, 2);

  @Test
  void solvesHaveGradientsUnderBroadcasting() {
    check(x -> BatchLinalg.solve(x[0], x[1]), a, b);
    check(x -> BatchLinalg.solve(x[0], x[1]), a, random(3));
    check(x -> BatchLinalg.choleskySolve(x[0], x[1]), definite, b);
    check(x -> BatchLinalg.luSolve(BatchLinalg.lu(x[0]), x[1]), a, b);
    for (Triangle triangle : Triangle.values()) {
      check(x -> BatchLinalg.solveTriangular(x[0], x[1], triangle), definite, b);
    }
  }

  @Test
  void functionsOfOneMatrixHaveGradients() {
    check(x -> BatchLinalg.inverse(x[0]), a);
    check(x -> BatchLinalg.determinant(x[0]), a);
    check(x -> BatchLinalg.determinant(x[0]), random(4, 4));
    check(x -> BatchLinalg.logDeterminant(x[0]).logarithm(), a);
    check(x -> BatchLinalg.lu(x[0]).factors(), a);
    check(x -> BatchLinalg.cholesky(x[0]), definite);
  }

  @Test
  void nd4jsOwnOpsHaveGradients() {
    INDArray sides = random(2, 1, 3, 2);
    for (boolean adjoint : new boolean[] {false, true}) {
      check(x -> graph(x).linalg().solve(x[0], x[1], adjoint), a, sides);
      check(x -> graph(x).linalg().triangularSolve(x[0], x[1], true, adjoint), definite, sides);
      check(x -> graph(x).linalg().triangularSolve(x[0], x[1], false, adjoint), definite, sides);
    }
    check(x -> graph(x).math().matrixInverse(x[0]), a);
    check(x -> graph(x).math().matrixDeterminant(x[0]), a);
    check(x -> new LogMatrixDeterminant(graph(x), x[0], false).outputVariable(), a);
    check(x -> graph(x).linalg().lu(x[0]), a);
    check(x -> graph(x).linalg().cholesky(x[0].add(x[0].permute(0, 1, 3, 2))), definite);
    check(x -> graph(x).linalg().logdet(x[0].add(x[0].permute(0, 1, 3, 2))), definite);
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "HALF"})
  void theGradientOfAnInverseIsRight(DataType type) {
    SameDiff graph = SameDiff.create();
    SDVariable x = graph.var("x", floats(dims(2, 2), 1, 2, 3, 4).castTo(type));
    graph.math().matrixInverse(x).sum().markAsLoss();
    INDArray gradient = graph.calculateGradients(Map.of(), "x").get("x");
    assertThat(gradient.dataType()).isEqualTo(type);
    assertThat(valuesOf(gradient))
        .containsExactly(new double[] {-0.5, 0.5, 0.5, -0.5}, within(1e-5));
  }

  @Test
  void aResultMayItselfBeTheLoss() {
    SameDiff graph = SameDiff.create();
    BatchLinalg.determinant(graph.var("x", floats(dims(1, 2, 2), 1, 2, 3, 4))).markAsLoss();
    assertThat(valuesOf(graph.calculateGradients(Map.of(), "x").get("x")))
        .containsExactly(new double[] {4, -3, -2, 1}, within(1e-5));
  }

  /** Saved graphs hold these arguments. */
  @Test
  void theStoredFormatKeepsItsMeaning() {
    assertThat(valuesOf(exec(1, 4))).isEqualTo(valuesOf(BatchLinalg.determinant(a)));
    assertThat(valuesOf(exec(1, 3, 0, 1)))
        .isEqualTo(valuesOf(BatchLinalg.inverse(a.permute(0, 1, 3, 2))));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> exec(2, 4))
        .withMessageContaining("later");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> exec(1, 99))
        .withMessageContaining("later");
  }

  @Test
  void typesAreCheckedWhenTheOpIsAdded() {
    SameDiff graph = SameDiff.create();
    SDVariable x = graph.constant(a);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BatchLinalg.solve(x, x.castTo(DataType.FLOAT)))
        .withMessageStartingWith("B has type FLOAT");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> BatchLinalg.luSolve(new Lu<>(x, x), x))
        .withMessageStartingWith("the permutation has type DOUBLE");
  }

  private INDArray exec(int... arguments) {
    var op =
        DynamicCustomOp.builder("batchgemm_linalg").addInputs(a).addIntegerArguments(arguments);
    return Nd4j.exec(op.build())[0];
  }

  private static SameDiff graph(SDVariable[] variables) {
    return variables[0].getSameDiff();
  }

  private INDArray random(long... shape) {
    return Sample.dense(random, DataType.DOUBLE, 0, shape).array().dup();
  }
}
