package dev.batchgemm.tests;

import static dev.batchgemm.ops.BatchGemm.batchMmul;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.backend.internal.OpRegistry;
import dev.batchgemm.backend.internal.handlers.Handlers;
import dev.batchgemm.backend.internal.handlers.gemm.GemmHandlers;
import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.reduce.custom.BatchMmul;
import org.nd4j.linalg.exception.ND4JOpProfilerException;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.profiler.OpProfiler;
import org.nd4j.linalg.profiler.ProfilerConfig;

/** What reaches the device, when it does, and that ND4J's checks see it. */
class DispatchTest {
  private static final CpuDevice CPU = CpuDevice.preferred(() -> 1);

  private final INDArray x = Nd4j.ones(FLOAT, 2, 2, 2);
  private final List<GemmProblem> problems = new ArrayList<>();

  @AfterEach
  void restoreSettings() {
    OpProfiler.getInstance().setConfig(ProfilerConfig.builder().build());
    System.clearProperty(Acceleration.SWITCH);
  }

  @Test
  void theProfilerCountsEachCallOnce() {
    OpProfiler profiler = OpProfiler.getInstance();
    profiler.setConfig(ProfilerConfig.builder().checkElapsedTime(true).stackTrace(true).build());
    profiler.reset();
    Nd4j.matmul(x, x);
    assertThat(profiler.getInvocationsCount()).isEqualTo(1);
    batchMmul(x, x);
    assertThat(profiler.getInvocationsCount()).isEqualTo(2);
  }

  @Test
  void nanAndInfinityPanicsSeeStockAndDirectCalls() {
    INDArray huge = x.mul(1e30);
    INDArray infinite = batchMmul(huge, huge);
    INDArray zero = x.mul(0);
    OpProfiler.getInstance().setConfig(ProfilerConfig.builder().checkForNAN(true).build());
    panics(() -> Nd4j.matmul(infinite, zero), "NaN");
    panics(() -> batchMmul(infinite, zero), "NaN");
    OpProfiler.getInstance().setConfig(ProfilerConfig.builder().checkForINF(true).build());
    panics(() -> Nd4j.matmul(huge, huge), "Inf");
    panics(() -> batchMmul(huge, huge), "Inf");
  }

  @Test
  void stockCallsRefuseALeakedWorkspaceArray() {
    INDArray leaked;
    try (MemoryWorkspace workspace = Nd4j.getWorkspaceManager().getAndActivateWorkspace("leak")) {
      leaked = Nd4j.matmul(x, x);
      assertThat(leaked.data().getParentWorkspace()).isSameAs(workspace);
    }
    assertThatIllegalStateException()
        .isThrownBy(() -> Nd4j.matmul(leaked, x))
        .withMessageContaining("workspace leak");
  }

  @Test
  void theSwitchAndTheVersionKeepStockCallsAwayButNotOurOp() {
    OpDispatcher tested = dispatcher(Acceleration.detect(), false, DispatchTest::onCpu);
    OpDispatcher untested = dispatcher(new Acceleration("1.0.0-M3"), false, DispatchTest::onCpu);
    assertThat(tested.exec(new Mmul(x, x), null)).hasSize(1);
    takesOnlyOurOp(untested);
    System.setProperty(Acceleration.SWITCH, "false");
    takesOnlyOurOp(tested);
  }

  @Test
  void aDeviceGetsStockCallsOnlyIfItPassesTheSelfTestWhichRunsOnce() {
    OpDispatcher sound = dispatcher(Acceleration.detect(), true, DispatchTest::onCpu);
    assertThat(valuesOf(sound.exec(new Mmul(x, x), null)[0])).containsOnly(2);
    problems.clear();
    sound.exec(new Mmul(x, x), null);
    assertThat(problems).hasSize(1);

    Consumer<GemmProblem> failing =
        problem -> {
          throw new IllegalStateException("launch failed");
        };
    Consumer<GemmProblem> offByOne =
        p ->
            onCpu(
                p.withOperands(
                    p.a().indirect() ? p.a() : p.a().at(p.a().address() - 4), p.b(), p.c()));
    for (Consumer<GemmProblem> broken : List.of(failing, offByOne, problem -> {})) {
      OpDispatcher unsound = dispatcher(Acceleration.detect(), true, broken);
      ByteArrayOutputStream log = new ByteArrayOutputStream();
      PrintStream original = System.err;
      System.setErr(new PrintStream(log, true));
      try {
        assertThat(unsound.exec(new Mmul(x, x), null)).isNull();
        assertThat(unsound.exec(new Mmul(x, x), null)).isNull();
      } finally {
        System.setErr(original);
      }
      assertThat(log.toString()).containsOnlyOnce("self-test failed on device 0");
    }
  }

  @Test
  void aListMakesOneCallOnPointerArraysForEachSize() {
    INDArray[] list = new INDArray[7];
    for (int i = 0; i < list.length; i++) {
      list[i] = Nd4j.ones(FLOAT, 2 + i % 2, 2 + i % 2);
    }
    dispatcher(Acceleration.detect(), false, DispatchTest::onCpu)
        .exec(new BatchMmul(list, list, false, true), null);
    assertThat(problems).extracting(GemmProblem::batch).containsExactly(4L, 3L);
    assertThat(problems).allMatch(p -> p.a().indirect() && p.b().indirect() && p.c().indirect());
  }

  @Test
  void theGradientOfASharedOperandIsOneSumInsideTheKernel() {
    INDArray batch = Nd4j.ones(FLOAT, 30, 20, 2, 2);
    INDArray shared = Nd4j.ones(FLOAT, 2, 2);
    INDArray gradient =
        dispatcher(Acceleration.detect(), false, DispatchTest::onCpu)
            .exec(
                DynamicCustomOp.builder("matmul_bp").addInputs(batch, shared, batch).build(), null)[
            1];
    assertThat(problems).extracting(GemmProblem::terms).containsExactly(1L, 600L);
    assertThat(problems.get(1).c().address()).isEqualTo(gradient.data().address());
    assertThat(valuesOf(gradient)).containsOnly(1200);
  }

  @Test
  void aSecondHandlerOfOneNameIsAnError() {
    List<OpHandler> handlers = new ArrayList<>(Handlers.all());
    handlers.add(GemmHandlers.all().get(2));
    assertThatIllegalStateException()
        .isThrownBy(() -> new OpRegistry(handlers))
        .withMessageContaining("both handle the op matmul");
  }

  private void takesOnlyOurOp(OpDispatcher dispatcher) {
    assertThat(dispatcher.exec(new Mmul(x, x), null)).isNull();
    DynamicCustomOp ours = DynamicCustomOp.builder("batchgemm").addInputs(x, x).build();
    assertThat(valuesOf(dispatcher.exec(ours, null)[0])).containsOnly(2);
  }

  private static void panics(Runnable call, String word) {
    assertThatExceptionOfType(ND4JOpProfilerException.class)
        .isThrownBy(call::run)
        .withMessageContaining(word);
  }

  private OpDispatcher dispatcher(
      Acceleration acceleration, boolean selfTest, Consumer<GemmProblem> run) {
    Platform platform =
        new HostPlatform(CPU) {
          @Override
          public <P> Plan plan(P problem, BiFunction<Device, P, Plan> planner) {
            return new RecordingPlanDouble((GemmProblem) problem, problems, run);
          }
        };
    return new OpDispatcher(
        (DefaultOpExecutioner) Nd4j.getExecutioner(), platform, acceleration, selfTest);
  }

  private static void onCpu(GemmProblem problem) {
    GemmPlanner.plan(CPU, problem).run();
  }

  private record RecordingPlanDouble(
      GemmProblem problem, List<GemmProblem> seen, Consumer<GemmProblem> action) implements Plan {
    @Override
    public Route route() {
      return GemmPlanner.plan(CPU, problem).route();
    }

    @Override
    public void run() {
      seen.add(problem);
      action.accept(problem);
    }
  }
}
