package dev.batchgemm.kernels.internal.factor.cuda;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LENIENT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.TRIANGULAR_SOLVE;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.CublasCall;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpu;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpus;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.ops.LinalgExplanation;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorContractTests;
import dev.batchgemm.tests.factor.FactorTarget;
import dev.batchgemm.tests.factor.SolverAccuracyTests;
import dev.batchgemm.tests.factor.SolverCaseTests;
import java.util.List;
import org.bytedeco.javacpp.FloatPointer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The solvers' suite on an emulated GPU that gives cuBLAS's double all that it can take. */
class CublasFactorTest implements FactorContractTests, SolverAccuracyTests, SolverCaseTests {
  private static final CudaSettings NO_KERNELS = new CudaSettings(0, 0, 1);
  private static final EmulatedGpu GPU = new EmulatedGpu();
  private static final CudaDevice DEVICE = CudaDevice.of(GPU, NO_KERNELS);

  @AfterAll
  static void theHostDidNotStandIn() {
    assertThat(DEVICE.hasDefects()).isFalse();
  }

  @Override
  public FactorTarget target() {
    return on(DEVICE);
  }

  @Test
  void explainNamesTheFunctionsAndWhatHasNoneGoesToTheHost() {
    INDArray a = floats(dims(1, 1), 2);
    assertThat(explain(target(), SOLVE, a, a).reason())
        .contains("cublasDgetrfBatched and cublasDgetrsBatched, in double");
    assertThat(explain(target(), INVERSE, a).reason()).contains("cublasDgetriBatched");
    assertThat(explain(target(), TRIANGULAR_SOLVE, a, a).reason()).contains("cublasDtrsmBatched");
    assertThat(explain(target(), CHOLESKY, a).reason()).contains("on the host");
  }

  @Test
  void aCallWithAStatusWaitsOnceAndKeepsItsScratchMemory() {
    FactorTarget target = target();
    INDArray a = floats(dims(2, 1, 1), 2, 0);
    target.attempt(SOLVE, a, a);
    int waits = GPU.waits.get();
    var allocations = List.copyOf(GPU.allocations.keySet());
    assertThat(target.attempt(SOLVE, a, a).status()).containsExactly(0, 1);
    assertThat(GPU.waits).hasValue(waits + 1);
    assertThat(GPU.allocations).containsOnlyKeys(allocations);
  }

  @Test
  void aLenientSolveDividesByZero() {
    INDArray a = floats(dims(2, 2, 2), 1, 0, 0, 0, 0, 0, 0, 1);
    INDArray b = floats(dims(2, 1), 1, 1);
    FactorTarget.Outcome solve = target().attempt(Request.of(SOLVE).withFlags(LENIENT), a, b);
    assertThat(solve.status()).containsExactly(0, 1);
    assertThat(valuesOf(solve.first())[1]).isInfinite();
    assertThat(target().attempt(Request.of(TRIANGULAR_SOLVE).withFlags(LENIENT), a, b).status())
        .containsExactly(0, 0);
    assertThat(target().attempt(TRIANGULAR_SOLVE, a, b).status()).containsExactly(1, 1);
  }

  @Test
  void slicesCoverTheBatchInPlaceAndNameTheFirstBadMatrix() {
    try (FloatPointer a = new FloatPointer(1, 2, 4, 0, 8, 0, 16)) {
      Operand matrices = Operand.strided(a.address(), 1, 1, 0);
      FactorProblem problem =
          new FactorProblem(
              INVERSE,
              ElementType.FLOAT,
              new FactorShape(1, 1, 0, 0, 0),
              List.of(matrices, matrices, Operand.strided(0, 0, 0, 0)),
              List.of(new Axis(7, 1, 1, 1)));
      assertThatExceptionOfType(MatrixException.class)
          .isThrownBy(new CublasFactor(DEVICE, problem, "a test", 100)::run)
          .satisfies(e -> assertThat(e.index()).containsExactly(3));
      float[] found = new float[7];
      a.get(found);
      assertThat(found).containsExactly(1, 0.5f, 0.25f, Float.NaN, 0.125f, Float.NaN, 0.0625f);
    }
  }

  @Test
  void theHostStandsInForACublasThatFails() {
    EmulatedGpu refusing =
        new EmulatedGpu() {
          @Override
          public void cublas(CublasCall call, long stream) {
            if (call instanceof CublasSolver) {
              throw new CudaException("a double that solves nothing", null);
            }
            super.cublas(call, stream);
          }
        };
    FactorTarget target = on(CudaDevice.of(refusing, NO_KERNELS));
    INDArray a = floats(dims(1, 1), 4);
    assertThat(valuesOf(target.run(INVERSE, a))).containsExactly(0.25);
    assertThat(explain(target, INVERSE, a).reason()).contains("solves nothing", "on the host");
  }

  private static FactorTarget on(CudaDevice device) {
    return new FactorTarget(EmulatedGpus.platform(device), "cublas", new int[] {1, 6}, 3);
  }

  private static LinalgExplanation explain(
      FactorTarget target, FactorRoutine routine, INDArray... inputs) {
    return new FactorCall(Request.of(routine), inputs).explain(target.platform(), List.of(), null);
  }
}
