package dev.batchgemm.layers.internal.attention;

import static dev.batchgemm.layers.ArrayAssertions.assertClose;
import static dev.batchgemm.layers.ArrayAssertions.entries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.layers.internal.attention.AttentionCase.Form;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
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
    AttentionCase c;
    do {
      c = AttentionCase.random(random, form, type, 11, 256, 3);
    } while (c.upstream().size(-1) != 256 || c.mask() == null);
    long before = Examples.scratch().getGenerationId();
    Nd4j.exec(c.backward());
    assertThat(Examples.scratch().getGenerationId()).isGreaterThan(before + 1);
    assertMatchesStock(c.scattered(random), c);
  }

  @ParameterizedTest
  @MethodSource("forms")
  void masksThatHideEverythingOrAreFractionsMatchStock(Form form, DataType type) {
    INDArray mask = Nd4j.createFromArray(new double[][] {{0, 0, 0}, {0.5, 1, 2}, {0.5, 0.5, 0}});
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
    AttentionCase c = AttentionCase.random(random, Form.PROJECTED, DataType.FLOAT, 3, 5, 6);
    c.operands().get(1).putScalar(1, 0, 0, Double.NaN);
    double[] output = entries(Runs.ours(() -> Nd4j.exec(c.forward(false)))[0]);
    for (int i = 0; i < output.length; i++) {
      assertThat(Double.isNaN(output[i])).isEqualTo(i / (output.length / 3) == 1);
    }
  }

  @Test
  void halfPrecisionAndMasksOfOtherShapesGoToNd4j() {
    AttentionCase half =
        AttentionCase.random(random, Form.ONE_HEAD, DataType.HALF, 2, 3, 4).withMask(null);
    AttentionCase sharedMask =
        AttentionCase.random(random, Form.HEADS, DataType.FLOAT, 2, 3, 4)
            .withMask(Nd4j.createFromArray(new float[][] {{1, 0, 1}}));
    for (AttentionCase c : List.of(half, sharedMask)) {
      assertClose(
          Runs.declined(() -> Nd4j.exec(c.forward(false)))[0],
          Runs.stock(() -> Nd4j.exec(c.forward(false)))[0],
          0);
    }
  }

  @ParameterizedTest
  @MethodSource("forms")
  void aDeviceWithoutTheFusedStepMatchesStock(Form form, DataType type) {
    OpDispatcher other = dispatcher(new NonCpuTestPlatform(CpuDevice.preferred(() -> 1)));
    for (int i = 0; i < 10; i++) {
      AttentionCase c = AttentionCase.random(random, form, type, 1 + i % 3, 1 + i % 4, 4);
      AttentionCase views = c.scattered(random);
      assertAllClose(
          Runs.ours(() -> other.exec(views.forward(true), null)),
          Runs.stock(() -> Nd4j.exec(c.forward(true))),
          rounding(c.upstream()));
      assertAllClose(
          Runs.ours(() -> other.exec(views.backward(), null)),
          Runs.stock(() -> Nd4j.exec(c.backward())),
          rounding(c.upstream()));
    }
  }

  @Test
  void withoutNativeKernelsAttentionStaysWithNd4j() {
    AttentionCase c = AttentionCase.random(random, Form.PROJECTED, DataType.FLOAT, 2, 3, 4);
    OpDispatcher java = dispatcher(new HostPlatform(new CpuDevice(CpuEngine.JAVA, () -> 1)));
    assertThat(java.exec(c.forward(false), null)).isNull();
  }

  private static OpDispatcher dispatcher(HostPlatform platform) {
    DefaultOpExecutioner executioner = (DefaultOpExecutioner) Nd4j.getExecutioner();
    return new OpDispatcher(executioner, platform, Acceleration.detect(), false);
  }

  /** Computes on the CPU, but does not look like it, and so gets the steps that a GPU gets. */
  private static final class NonCpuTestPlatform extends HostPlatform implements Device {
    @Override
    public <P> Plan plan(P problem, BiFunction<Device, P, Plan> planner) {
      return planner.apply(super.device(), problem);
    }

    NonCpuTestPlatform(CpuDevice device) {
      super(device);
    }

    @Override
    public Device device() {
      return this;
    }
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
  void workingMemoryDoesNotGrowWithTheMinibatchAndIsNotKeptWhenLarge() {
    Nd4j.getWorkspaceManager().destroyWorkspace(Examples.scratch());
    selfAttend(64, 256);
    long kept = Examples.scratch().getCurrentSize();
    selfAttend(256, 256);
    assertThat(Examples.scratch().getCurrentSize()).isEqualTo(kept).isLessThan(8 << 20);
    selfAttend(1, 4200);
    assertThat(Examples.scratch().getCurrentSize()).isZero();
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

  private static void selfAttend(int batch, int steps) {
    INDArray x = Nd4j.ones(DataType.FLOAT, batch, 1, steps);
    INDArray y = Nd4j.nn().dotProductAttention(x, x, x, null, true);
    assertThat(y.sub(1).amaxNumber().doubleValue()).isLessThan(1e-4);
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
