package dev.batchgemm.layers.internal.attention;

import static dev.batchgemm.layers.ArrayAssertions.assertClose;
import static dev.batchgemm.layers.ArrayAssertions.entries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.layers.internal.attention.AttentionCase.Form;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** The four ops against ND4J's own. */
class AttentionOpsTest {
  private final Random random = new Random(6);

  static Stream<Arguments> forms() {
    return Stream.of(Form.values())
        .flatMap(
            form ->
                Stream.of(Arguments.of(form, DataType.FLOAT), Arguments.of(form, DataType.DOUBLE)));
  }

  @ParameterizedTest
  @MethodSource("forms")
  void outputsWeightsAndGradientsMatchStock(Form form, DataType type) {
    for (int i = 0; i < 40; i++) {
      int most = i % 2 == 0 ? 3 : 20;
      AttentionCase c =
          AttentionCase.random(
              random, form, type, random.nextInt(1, 5), random.nextInt(1, most + 1), most);
      assertMatchesStock(c, c);
      assertMatchesStock(c.scattered(random), c);
    }
  }

  @ParameterizedTest
  @MethodSource("forms")
  void aMinibatchTakenInSeveralRunsMatchesStock(Form form, DataType type) {
    AttentionCase c = AttentionCase.selfAttention(random, form, type, 19, 256);
    assertThat(Runs.steps(() -> Nd4j.exec(c.backward())))
        .allMatch(step -> step.in().shape().examples() < 19);
    assertMatchesStock(c.scattered(random), c);
  }

  @ParameterizedTest
  @MethodSource("forms")
  void masksThatAreFractionsMatchStock(Form form, DataType type) {
    INDArray mask = Nd4j.createFromArray(new double[][] {{0, 1, 0}, {0.5, 1, 2}, {0.5, 0.5, 0}});
    AttentionCase c = AttentionCase.random(random, form, type, 3, 3, 4).withMask(mask.castTo(type));
    // Next to 1e9, a double keeps seven decimal places of a score.
    assertMatchesStock(c, c, 1e-5);
  }

  @ParameterizedTest
  @MethodSource("forms")
  void outputsMayBeViewsOrInputs(Form form, DataType type) {
    AttentionCase c = AttentionCase.random(random, form, type, 3, 5, 6);
    INDArray[] weights = Runs.stock(() -> Nd4j.exec(c.forward(true)));
    INDArray[] gradients = Runs.stock(() -> Nd4j.exec(c.backward()));
    assertComputesInto(c.forward(true), blankViews(weights), weights);
    assertComputesInto(c.backward(), blankViews(gradients), gradients);
    assertComputesInto(c.backward(), c.operands(), gradients);
  }

  @Test
  void aNanStaysInItsExample() {
    AttentionCase c =
        AttentionCase.random(random, Form.PROJECTED, DataType.FLOAT, 3, 5, 6).withMask(null);
    c.operands().get(1).putScalar(1, 0, 0, Double.NaN);
    double[] output = entries(Runs.ours(() -> Nd4j.exec(c.forward(false)))[0]);
    for (int i = 0; i < output.length; i++) {
      assertThat(Double.isNaN(output[i])).isEqualTo(i / (output.length / 3) == 1);
    }
  }

  @Test
  void withoutNativeKernelsACallWithNoMaskStaysWithNd4j() {
    AttentionCase c =
        AttentionCase.random(random, Form.PROJECTED, DataType.FLOAT, 2, 3, 4).withMask(null);
    HostPlatform java = new HostPlatform(new CpuDevice(CpuEngine.JAVA, () -> 1));
    assertAllClose(
        Runs.on(java, false, () -> Nd4j.exec(c.forward(false))),
        Runs.stock(() -> Nd4j.exec(c.forward(false))),
        0);
  }

  @Test
  void oneArrayMayBeQueriesKeysAndValues() {
    AttentionCase c = AttentionCase.selfAttention(random, Form.HEADS, DataType.FLOAT, 3, 5);
    INDArray x = c.operands().get(2);
    AttentionCase self =
        new AttentionCase(c.form(), List.of(x, x, x), c.upstream(), c.mask(), true);
    assertMatchesStock(self, self);
  }

  @Test
  void nd4jRefusesShapesThatDoNotFit() {
    AttentionCase c = AttentionCase.random(random, Form.PROJECTED, DataType.FLOAT, 2, 3, 4);
    c.operands().set(3, Nd4j.ones(5, 5, 5));
    assertThat(Runs.declined(() -> catchThrowable(() -> Nd4j.exec(c.forward(false)))))
        .hasStackTraceContaining("multi_head_dot_product_attention");
  }

  @Test
  void aBadOutputIsRefusedBeforeAnyIsWritten() {
    AttentionCase c = AttentionCase.random(random, Form.ONE_HEAD, DataType.FLOAT, 2, 3, 4);
    INDArray first = Nd4j.zerosLike(c.upstream());
    DynamicCustomOp op = c.forward(true);
    op.addOutputArgument(first, Nd4j.zeros(7, 7, 7));
    assertThatThrownBy(() -> Nd4j.exec(op))
        .hasMessageContaining("output 1 of dot_product_attention is FLOAT [7, 7, 7]; expected");
    assertThat(entries(first)).containsOnly(0);
  }

  @Test
  void workingMemoryDoesNotGrowWithTheMinibatch() {
    INDArray x = Nd4j.ones(DataType.FLOAT, 256, 1, 256);
    assertThat(Runs.steps(() -> Nd4j.nn().dotProductAttention(x, x, x, null, true)))
        .allMatch(step -> step.in().shape().entries() <= 1 << 20)
        .extracting(step -> step.in().address())
        .hasSizeGreaterThan(1)
        .satisfies(addresses -> assertThat(Set.copyOf(addresses)).hasSize(1));
  }

  @Test
  void threadsDoNotShareWorkingMemory() throws Exception {
    List<Callable<Void>> tasks = new ArrayList<>();
    for (int t = 0; t < 4; t++) {
      AttentionCase c = AttentionCase.random(random, Form.PROJECTED, DataType.FLOAT, 16, 12, 12);
      INDArray[] expected = Nd4j.exec(c.backward());
      tasks.add(
          () -> {
            for (int i = 0; i < 20; i++) {
              assertAllClose(Nd4j.exec(c.backward()), expected, 0);
            }
            return null;
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(tasks.size());
    try {
      for (Future<Void> task : pool.invokeAll(tasks)) {
        task.get();
      }
    } finally {
      pool.shutdown();
    }
  }

  private List<INDArray> blankViews(INDArray[] like) {
    return Stream.of(like).map(x -> AttentionCase.scattered(random, x.add(Double.NaN))).toList();
  }

  private static void assertComputesInto(
      DynamicCustomOp op, List<INDArray> outputs, INDArray[] expected) {
    outputs.forEach(op::addOutputArgument);
    Runs.ours(() -> Nd4j.exec(op));
    assertAllClose(outputs.toArray(INDArray[]::new), expected, rounding(expected[0]));
  }

  private static void assertMatchesStock(AttentionCase ours, AttentionCase stock) {
    assertMatchesStock(ours, stock, rounding(stock.upstream()));
  }

  private static void assertMatchesStock(
      AttentionCase ours, AttentionCase stock, double tolerance) {
    INDArray[] forward = Runs.stock(() -> Nd4j.exec(stock.forward(true)));
    assertAllClose(Runs.ours(() -> Nd4j.exec(ours.forward(true))), forward, tolerance);
    assertAllClose(
        Runs.ours(() -> Nd4j.exec(ours.forward(false))), Arrays.copyOf(forward, 1), tolerance);
    assertAllClose(
        Runs.ours(() -> Nd4j.exec(ours.backward())),
        Runs.stock(() -> Nd4j.exec(stock.backward())),
        tolerance);
  }

  private static double rounding(INDArray array) {
    return array.dataType() == DataType.FLOAT ? 1e-5 : 1e-13;
  }

  private static void assertAllClose(INDArray[] actual, INDArray[] expected, double tolerance) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int i = 0; i < actual.length; i++) {
      assertClose(actual[i], expected[i], tolerance);
    }
  }
}
