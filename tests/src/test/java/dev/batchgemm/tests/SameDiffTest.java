package dev.batchgemm.tests;

import static dev.batchgemm.ops.BatchGemm.batchMmul;
import static dev.batchgemm.ops.GemmOptions.DEFAULT;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.tests.suite.Gemm;
import dev.batchgemm.tests.suite.Gemm.Batches;
import dev.batchgemm.tests.suite.Gemm.Factors;
import dev.batchgemm.tests.suite.Gemm.Kind;
import dev.batchgemm.tests.suite.Reference;
import dev.batchgemm.tests.suite.Sample;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.autodiff.validation.GradCheckUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.shade.guava.primitives.Longs;

/** Our op and the stock ones in graphs: values, shapes and gradients. */
class SameDiffTest {
  /** A, B and their product. Matrices are square, so that they fit under every op. */
  private static final long[][][] VECTOR_SHAPES = {
    {{3, 2, 2}, {2}, {3, 2}},
    {{2}, {3, 2, 2}, {3, 2}},
    {{2, 2}, {2}, {2}},
    {{2}, {2, 2}, {2}},
    {{2}, {2}, {}}
  };

  private final Random random = new Random(1);

  /** ND4J's gradient check insists on this. */
  @BeforeAll
  static void defaultToDouble() {
    Nd4j.setDefaultDataTypes(DOUBLE, DOUBLE);
  }

  @AfterAll
  static void defaultToFloat() {
    Nd4j.setDefaultDataTypes(FLOAT, FLOAT);
  }

  @ParameterizedTest
  @EnumSource(names = {"DOUBLE", "COMPLEX_DOUBLE"})
  void valuesAndGradientsAreRightForEveryOpAndFactor(ElementType type) {
    Batches[] broadcasts = {
      Batches.of(2),
      new Batches(dims(2), dims(), dims(2)),
      new Batches(dims(1), dims(2), dims(2)),
      new Batches(dims(2, 1), dims(2), dims(2, 2))
    };
    for (int round = 0; round < 18; round++) {
      Factors factors = round < 9 ? Factors.GENERAL : Factors.values()[round % 3];
      Kind kind = new Kind(type, Op.values()[round / 3 % 3], Op.values()[round % 3], factors);
      Gemm gemm = kind.dense(random, broadcasts[round % 4], 2, 2 - round % 2, 3);
      SameDiff graph = SameDiff.create();
      SDVariable a = graph.var("a", gemm.a().array().dup());
      SDVariable b = graph.var("b", gemm.b().array().dup());
      SDVariable c = graph.var("c", gemm.c().array().dup());
      SDVariable result = batchMmul(a, b, c, kind.options());
      new Reference(gemm.a(), gemm.b(), gemm.c(), kind.options())
          .check(valuesOf(result.eval()), gemm);
      assertThat(valuesOf(c.getArr())).isEqualTo(gemm.c().values());
      checkGradients(weighted(result, gemm.c().shape()), kind);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DOUBLE", "COMPLEX_DOUBLE"})
  void vectorsHaveRightGradientsOnEitherSide(ElementType type) {
    GemmOptions factors =
        type.isComplex()
            ? DEFAULT.complex().withAlpha(new Scalar(0.5, -2)).withBeta(new Scalar(3, 1))
            : DEFAULT.withAlpha(0.5).withBeta(3);
    for (long[][] shapes : VECTOR_SHAPES) {
      for (Op op : Op.values()) {
        SameDiff graph = SameDiff.create();
        SDVariable[] x = new SDVariable[3];
        Arrays.setAll(
            x,
            i -> variable(graph, type.isComplex() ? Longs.concat(shapes[i], dims(2)) : shapes[i]));
        SDVariable result = batchMmul(x[0], x[1], x[2], factors.withOps(op, op));
        checkGradients(weighted(result, x[2].getShape()), Arrays.deepToString(shapes) + op);
      }
    }
  }

  @Test
  void stockMmulHasRightGradientsForVectorsUnderEveryFlag() {
    for (long[][] shapes : VECTOR_SHAPES) {
      for (int flags = 0; flags < 4; flags++) {
        SameDiff graph = SameDiff.create();
        boolean operands = flags % 2 == 1;
        SDVariable a = variable(graph, shapes[0]);
        SDVariable c = graph.mmul(a, variable(graph, shapes[1]), operands, operands, flags > 1);
        checkGradients(weighted(c, shapes[2]), Arrays.deepToString(shapes) + flags);
      }
    }
  }

  @Test
  void aVariableMayBeBothOperands() {
    SDVariable x = variable(SameDiff.create(), 2, 2, 3);
    checkGradients(weighted(batchMmul(x, x, DEFAULT.withOps(Op.N, Op.T)), 2, 2, 2), "x x'");
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "HALF", "BFLOAT16"})
  void theResultItselfMayBeTheLoss(DataType type) {
    SameDiff graph = SameDiff.create();
    SDVariable w = graph.var("w", Nd4j.ones(type, 1, 1));
    batchMmul(graph.constant(floats(dims(2, 1, 1), 2, 3).castTo(type)), w).markAsLoss();
    INDArray gradient = graph.calculateGradients(Map.of(), "w").get("w");
    assertThat(gradient.dataType()).isEqualTo(type);
    assertThat(valuesOf(gradient)).containsExactly(5);
  }

  @Test
  void theResultOfStockMmulMayBeTheLoss() {
    SameDiff graph = SameDiff.create();
    SDVariable w = graph.var("w", Nd4j.ones(FLOAT, 2, 1));
    graph
        .mmul(graph.constant(floats(dims(2, 1, 2), 1, 2, 3, 4)), w, false, false, true)
        .markAsLoss();
    assertThat(valuesOf(graph.calculateGradients(Map.of(), "w").get("w"))).containsExactly(4, 6);
  }

  @Test
  void theBatchSizeMayChangeBetweenCalls() {
    SameDiff graph = SameDiff.create();
    SDVariable x = graph.placeHolder("x", FLOAT, -1, 1, 2);
    SDVariable w = graph.var("w", floats(dims(2, 1), 1, 10));
    SDVariable ours = batchMmul(x, w);
    SDVariable stock = graph.mmul(x, w);
    ours.add(stock).sum().markAsLoss();
    double[][][] calls = {
      {{1, 2, 3, 4}, {21, 43}, {8, 12}},
      {{5, 6}, {65}, {10, 12}},
      {{1, 2, 3, 4, 5, 6}, {21, 43, 65}, {18, 24}}
    };
    for (double[][] call : calls) {
      Map<String, INDArray> input = Map.of("x", floats(dims(call[1].length, 1, 2), call[0]));
      for (SDVariable result : new SDVariable[] {ours, stock}) {
        assertThat(result.eval(input).shape()).containsExactly(call[1].length, 1, 1);
        assertThat(valuesOf(result.eval(input))).isEqualTo(call[1]);
      }
      assertThat(valuesOf(graph.calculateGradients(input, "w").get("w"))).isEqualTo(call[2]);
    }
    assertThat(ours.eval(Map.of("x", Nd4j.create(FLOAT, 0, 1, 2))).shape())
        .containsExactly(0, 1, 1);
  }

  @Test
  void badOperandsAreRefusedBeforeTheGraphChanges() {
    SameDiff graph = SameDiff.create();
    SDVariable x = variable(graph, 2, 2);
    SDVariable single = graph.var("single", Nd4j.ones(FLOAT, 2, 2));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> batchMmul(x, single))
        .withMessageStartingWith("B has type FLOAT; expected DOUBLE");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> batchMmul(x, variable(SameDiff.create(), 2, 2)))
        .withMessageStartingWith("B is in another graph");
    assertThatIllegalArgumentException().isThrownBy(() -> batchMmul(x, x, DEFAULT.withBeta(1)));
    assertThat(graph.getOps()).isEmpty();
  }

  @Test
  void stockMmulBroadcastsWithRightGradientsUnderEveryFlag() {
    for (int flags = 0; flags < 8; flags++) {
      boolean transposeA = (flags & 1) != 0;
      boolean transposeB = (flags & 2) != 0;
      boolean transposeC = (flags & 4) != 0;
      SameDiff graph = SameDiff.create();
      SDVariable a = variable(graph, transposeA ? dims(2, 3, 2) : dims(2, 2, 3));
      SDVariable b = variable(graph, transposeB ? dims(1, 3) : dims(3, 1));
      SDVariable c = graph.mmul(a, b, transposeA, transposeB, transposeC);
      checkGradients(weighted(c, transposeC ? dims(2, 1, 2) : dims(2, 2, 1)), flags);
    }
  }

  @Test
  void stockListsHaveRightGradientsUnderEveryFlag() {
    for (int flags = 0; flags < 4; flags++) {
      boolean transposeA = (flags & 1) != 0;
      boolean transposeB = (flags & 2) != 0;
      SameDiff graph = SameDiff.create();
      SDVariable[] a = variables(graph, transposeA ? dims(3, 2) : dims(2, 3));
      SDVariable[] b = variables(graph, transposeB ? dims(4, 3) : dims(3, 4));
      SDVariable[] c = graph.batchMmul(a, b, transposeA, transposeB);
      INDArray last = Nd4j.gemm(a[1].getArr(), b[1].getArr(), transposeA, transposeB);
      assertThat(c[1].eval().equalsWithEps(last, 1e-14)).isTrue();
      checkGradients(weighted(c[0], 2, 4).add(weighted(c[1], 2, 4)), flags);
    }
  }

  @Test
  void aListOfOneTakesConstantsAndPlaceholders() {
    SameDiff graph = SameDiff.create();
    SDVariable[] a = {graph.placeHolder("a", FLOAT, -1, 6)};
    SDVariable b = graph.constant(Nd4j.ones(FLOAT, 6, 4));
    INDArray c = graph.batchMmul(a, b)[0].eval(Map.of("a", Nd4j.ones(FLOAT, 2, 6)));
    assertThat(c.shape()).containsExactly(2, 4);
    assertThat(valuesOf(c)).containsOnly(6);
  }

  /** Outside eager mode ND4J's constructor fails on such inputs before any backend sees them. */
  @Test
  void inEagerModeAListTakesTheOutputsOfOtherOps() {
    SameDiff graph = SameDiff.create().enableEagerMode();
    SDVariable a = graph.constant(Nd4j.ones(FLOAT, 6, 2)).permute(1, 0);
    SDVariable b = graph.constant(Nd4j.ones(FLOAT, 4, 6)).permute(1, 0);
    assertThat(valuesOf(graph.batchMmul(new SDVariable[] {a}, b)[0].eval()))
        .hasSize(8)
        .containsOnly(6);
  }

  @Test
  void ourOpTakesTheOutputsOfOtherOps() {
    SameDiff graph = SameDiff.create();
    SDVariable a = graph.constant(Nd4j.zeros(FLOAT, 2, 6)).add(1);
    SDVariable b = graph.constant(Nd4j.ones(FLOAT, 4, 6)).permute(1, 0);
    assertThat(valuesOf(batchMmul(a, b).eval())).hasSize(8).containsOnly(6);
  }

  private SDVariable variable(SameDiff graph, long... shape) {
    return graph.var(Sample.dense(random, DOUBLE, 0, shape).array().dup());
  }

  private SDVariable[] variables(SameDiff graph, long[] shape) {
    return IntStream.range(0, 2).mapToObj(i -> variable(graph, shape)).toArray(SDVariable[]::new);
  }

  /** Gives each element its own weight, so that a misplaced gradient shows. */
  private SDVariable weighted(SDVariable result, long... shape) {
    INDArray weights = Sample.dense(random, DOUBLE, 0, shape).array().dup();
    return result.mul(result.getSameDiff().constant(weights)).sum();
  }

  private static void checkGradients(SDVariable loss, Object what) {
    loss.markAsLoss();
    SameDiff graph = loss.getSameDiff();
    String[] constants =
        graph.variables().stream()
            .filter(SDVariable::isConstant)
            .map(SDVariable::name)
            .toArray(String[]::new);
    assertThat(GradCheckUtil.checkGradients(graph, Map.of(), constants))
        .as("the gradients of %s", what)
        .isTrue();
  }
}
