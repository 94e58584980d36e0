package dev.batchgemm.kernels.internal.factor.cuda;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpu;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpus;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.tests.factor.FactorSuite;
import dev.batchgemm.tests.factor.FactorTarget;
import dev.batchgemm.tests.factor.RawLinalgTests;
import dev.batchgemm.tests.suite.Sample;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The suite on the emulated GPU. */
class EmulatedFactorTest implements FactorSuite, RawLinalgTests {
  private static final CudaDevice DEVICE = new AnyShapeGpuDouble().device();

  @Override
  public FactorTarget target() {
    return on(DEVICE);
  }

  @ParameterizedTest
  @CsvSource({
    "SOLVE, FLOAT, 3",
    "INVERSE, DOUBLE, 5",
    "DETERMINANT, HALF, 2",
    "SVD, FLOAT, 3",
    "SYMMETRIC_EIGEN, DOUBLE, 3"
  })
  void aKernelOfFixedSizeGivesTheSameBits(FactorRoutine routine, String type, int n) {
    Random random = new Random(n);
    DataType dataType = type.equals("HALF") ? DataType.FLOAT16 : DataType.valueOf(type);
    INDArray[] inputs =
        Stream.of(n, 4)
            .limit(routine.inputs().size())
            .map(columns -> Sample.dense(random, dataType, 1, 70, n, columns).array())
            .toArray(INDArray[]::new);
    EmulatedGpu gpu = new EmulatedGpu();
    assertThat(valuesOf(on(gpu.device()).run(routine, inputs)))
        .isEqualTo(valuesOf(target().run(routine, inputs)));
    assertThat(gpu.compiled).singleElement().matches(source -> source.sharedBytes() == 0);
  }

  @Test
  void theHostStandsInForAKernelThatDoesNotCompile() {
    EmulatedGpu refusing =
        new EmulatedGpu() {
          @Override
          public Kernel compile(KernelSource source) {
            if (source.file().endsWith("factor.cu")) {
              throw new CudaException("a double that compiles no factor kernel", null);
            }
            return super.compile(source);
          }
        };
    INDArray a = Sample.floats(Sample.dims(2, 2), 4, 2, 2, 5);
    assertThat(valuesOf(on(refusing.device()).run(FactorRoutine.CHOLESKY, a)))
        .containsExactly(2, 0, 1, 2);
  }

  private static FactorTarget on(CudaDevice device) {
    return new FactorTarget(
        EmulatedGpus.platform(device), "cuda", new int[] {1, 2, 7, 12, 32, 33, 40}, 4);
  }

  /** Runs the kernel for any shape in place of each of fixed size, to save compilations. */
  private static final class AnyShapeGpuDouble extends EmulatedGpu {
    @Override
    public Kernel compile(KernelSource source) {
      String body = source.macros().get("BATCHGEMM_ROUTINE");
      ElementType type =
          source.name().contains("_double_") ? ElementType.DOUBLE : ElementType.FLOAT;
      return super.compile(
          Stream.of(FactorRoutine.values())
              .filter(routine -> routine.body().equals(body))
              .map(routine -> FactorSpec.forAnyShape(routine, type).source())
              .findFirst()
              .orElse(source));
    }
  }
}
