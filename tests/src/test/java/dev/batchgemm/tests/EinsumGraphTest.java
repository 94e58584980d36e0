package dev.batchgemm.tests;

import static dev.batchgemm.ops.BatchGemm.einsum;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import java.io.File;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.imports.converters.DifferentialFunctionClassHolder;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** Our contraction and ND4J's {@code tensorMmul} in graphs: gradients, saving and loading. */
class EinsumGraphTest {
  @TempDir File folder;

  // SameDiff picks its op classes once, and is to do so while the switch is on.
  @BeforeAll
  static void startSameDiff() {
    DifferentialFunctionClassHolder.getInstance();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bij,bjk,blk->bil  | 2x2x3 2x3x2 1x2x2
          ...ij,...j->...i  | 2x1x2x3 2x3
          iij,jkk,l->i      | 2x2x3 3x2x2 2
          ik,jk,->ij        | 2x1 2x3 -
          aba               | 2x3x2
          """)
  void gradientsOfALoadedGraphAreThoseOfDifferences(String equation, String shapes) {
    SameDiff built = SameDiff.create();
    SDVariable[] operands =
        Arrays.stream(shapes.split(" "))
            .map(shape -> shape.equals("-") ? new String[0] : shape.split("x"))
            .map(sizes -> Arrays.stream(sizes).mapToLong(Long::parseLong).toArray())
            .map(shape -> built.var(Nd4j.rand(DOUBLE, shape)))
            .toArray(SDVariable[]::new);
    built.math().sin(einsum(equation, operands)).sum("loss").markAsLoss();
    assertGradients(reloaded(built), operands);
  }

  @Test
  void aRepeatedIndexHasItsGradientOnTheDiagonal() {
    SameDiff graph = SameDiff.create();
    SDVariable a = graph.var("a", floats(dims(2, 2, 3), 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12));
    SDVariable result = einsum("iij,j->i", a, graph.var("b", floats(dims(3), 1, 2, 3)));
    result.mul(graph.constant(floats(dims(2), 1, 10))).sum().markAsLoss();
    assertThat(valuesOf(result.eval())).containsExactly(14, 68);
    Map<String, INDArray> gradients = graph.calculateGradients(Map.of(), "a", "b");
    assertThat(valuesOf(gradients.get("a"))).containsExactly(1, 2, 3, 0, 0, 0, 0, 0, 0, 10, 20, 30);
    assertThat(valuesOf(gradients.get("b"))).containsExactly(101, 112, 123);
  }

  @Test
  void aVariableMayRecurTheBatchMayChangeAndTheResultMayBeTheLoss() {
    SameDiff graph = SameDiff.create();
    SDVariable w = graph.var("w", floats(dims(2), 1, 10));
    einsum("bi,i,i->b", graph.placeHolder("x", FLOAT, -1, 2), w, w).markAsLoss();
    for (int batch : new int[] {3, 1, 5}) {
      Map<String, INDArray> input = Map.of("x", Nd4j.ones(FLOAT, batch, 2));
      assertThat(valuesOf(graph.calculateGradients(input, "w").get("w")))
          .containsExactly(2 * batch, 20 * batch);
    }
  }

  @Test
  void mistakesThatAreKnownEarlyAreRefusedEarly() {
    SDVariable x = SameDiff.create().placeHolder("x", FLOAT, 2);
    SDVariable foreign = SameDiff.create().placeHolder("x", FLOAT, 2);
    assertThatIllegalArgumentException().isThrownBy(() -> einsum("i->j", x));
    assertThatIllegalArgumentException().isThrownBy(() -> einsum("i,i", x));
    assertThatIllegalArgumentException().isThrownBy(() -> einsum("i,i", x, foreign));
    assertThatIllegalArgumentException().isThrownBy(() -> einsum("i,i", x, x.castTo(DOUBLE)));
  }

  /** Saved graphs hold these numbers. */
  @Test
  void version1IsReadAndALaterOneRefused() {
    INDArray x = floats(dims(2, 2), 1, 2, 3, 4);
    DynamicCustomOp.DynamicCustomOpsBuilder trace = DynamicCustomOp.builder("batchgemm_einsum");
    INDArray[] results = Nd4j.exec(trace.addInputs(x).addIntegerArguments(1, 0, 105, 105).build());
    assertThat(valuesOf(results[0])).containsExactly(5);
    DynamicCustomOp later =
        DynamicCustomOp.builder("batchgemm_einsum").addInputs(x).addIntegerArguments(2, 0).build();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Nd4j.exec(later))
        .withMessageContaining("version 1");
  }

  @Test
  void stockTensorMmulOverTwoAxesHasItsGradient() {
    SameDiff built = SameDiff.create();
    SDVariable x = built.var("x", Nd4j.ones(FLOAT, 2, 3, 4));
    SDVariable w = built.var("w", Nd4j.ones(FLOAT, 4, 3, 5));
    built.tensorMmul(x, w, new int[] {1, 2}, 1, 0).sum().markAsLoss();
    for (SameDiff graph : List.of(reloaded(built), built)) {
      Map<String, INDArray> gradients = graph.calculateGradients(Map.of(), "x", "w");
      assertThat(valuesOf(gradients.get("x"))).hasSize(24).containsOnly(5);
      assertThat(valuesOf(gradients.get("w"))).hasSize(60).containsOnly(2);
    }
  }

  @Test
  void whereShapesDoNotSettleTheAxesOfStockTensorMmulOneRunDoes() {
    for (int[][] axes : new int[][][] {{{0}, {2}}, {{2, 0}, {1, 2}}, {{1, 2, 0}, {0, -2, 2}}}) {
      SameDiff graph = SameDiff.create();
      SDVariable x = graph.var("x", Nd4j.rand(DOUBLE, 2, 2, 2));
      SDVariable y = graph.var("y", Nd4j.rand(DOUBLE, 2, 2, 2));
      graph.math().sin(graph.tensorMmul(x, y, axes[0], axes[1])).sum("loss").markAsLoss();
      if (axes[0].length > 1) {
        assertThatThrownBy(() -> reloaded(graph).output(Map.of(), "loss"))
            .hasStackTraceContaining("has run once");
        graph.output(Map.of(), "loss");
      }
      assertGradients(axes[0].length == 2 ? reloaded(graph) : graph, x, y);
    }
  }

  @Test
  void stockTensorMmulKeepsItsResultsAndItsRefusals() {
    INDArray x = Nd4j.rand(DOUBLE, 3, 4, 5).permute(1, 2, 0);
    INDArray y = Nd4j.rand(DOUBLE, 'f', 5, 3, 4);
    for (int[][] axes :
        new int[][][] {{{}, {}}, {{-2}, {0}}, {{2, 0}, {1, 2}}, {{0, 1, 2}, {2, 0, 1}}}) {
      INDArray ours = Nd4j.tensorMmul(x, y, axes);
      System.setProperty("batchgemm.accelerate", "false");
      try {
        INDArray stock = Nd4j.tensorMmul(x, y, axes);
        assertThat(ours.shapeInfoJava()).isEqualTo(stock.shapeInfoJava());
        assertThat(valuesOf(ours)).containsExactly(valuesOf(stock), within(1e-12));
      } finally {
        System.clearProperty("batchgemm.accelerate");
      }
    }
    for (int[][] axes : new int[][][] {{{0}, {0}}, {{3}, {0}}, {{1, 1}, {0, 0}}, {{1, 2}, {0}}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Nd4j.tensorMmul(x, y, axes))
          .withMessageContaining("expected");
    }
  }

  private static void assertGradients(SameDiff graph, SDVariable... operands) {
    for (SDVariable operand : operands) {
      INDArray value = graph.getVariable(operand.name()).getArr();
      double[] found =
          valuesOf(graph.calculateGradients(Map.of(), operand.name()).get(operand.name()));
      double[] differences = new double[(int) value.length()];
      for (int i = 0; i < differences.length; i++) {
        double middle = value.data().getDouble(i);
        for (double step : new double[] {1e-6, -1e-6}) {
          value.data().put(i, middle + step);
          differences[i] += graph.outputSingle(Map.of(), "loss").getDouble(0) / (2 * step);
        }
        value.data().put(i, middle);
      }
      assertThat(found).containsExactly(differences, within(1e-7));
    }
  }

  private SameDiff reloaded(SameDiff graph) {
    File file = new File(folder, "graph.fb");
    graph.save(file, false);
    return SameDiff.load(file, false);
  }
}
