package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import dev.batchgemm.kernels.internal.gemm.cuda.CudaGemmTests;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceTests;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.tests.suite.OpSuite;
import dev.batchgemm.tests.suite.Target;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The suites on a physical GPU, through nd4j-cuda. Without one they fail. */
class SuiteOnGpu implements OpSuite, DeviceTests, CudaGemmTests {
  /** Nearly every case is a compilation of its own, so a first look may want one in ten. */
  private static final int THINNING = Integer.getInteger("thinning", 1);

  private static CudaPlatform platform;

  @BeforeAll
  static void nd4jRunsOnAGpu() {
    Platform active = ((OpDispatcher.Owner) Nd4j.getExecutioner()).platform();
    assertThat(active)
        .as("ND4J's platform, which is the CPU where there is no usable NVIDIA GPU")
        .isInstanceOf(CudaPlatform.class);
    platform = (CudaPlatform) active;
  }

  @AfterAll
  static void noKernelWasReplaced() {
    assertThat(platform != null && platform.device().hasDefects()).isFalse();
  }

  @Override
  public Target target() {
    return new Target("GPU", platform, Set.of("cuda"), Set.of("cublas"), THINNING, Long.MAX_VALUE);
  }

  @Override
  public CudaDevice device() {
    return platform.device();
  }

  /** Stock ND4J refuses operands of different rank. */
  @Test
  void stockCallsAreTakenOver() {
    INDArray c = Nd4j.matmul(Nd4j.ones(DataType.FLOAT, 5, 2, 3), Nd4j.ones(DataType.FLOAT, 3, 4));
    assertThat(c).isEqualTo(Nd4j.valueArrayOf(new long[] {5, 2, 4}, 3f));
  }

  @Test
  void arraysFollowTheCallToEveryGpu() {
    INDArray a = Nd4j.ones(DataType.FLOAT, 5, 3, 3);
    for (int gpu = 0; gpu < Nd4j.getAffinityManager().getNumberOfDevices(); gpu++) {
      int ordinal = gpu;
      double sum =
          CompletableFuture.supplyAsync(
                  () -> {
                    Nd4j.getAffinityManager().unsafeSetDevice(ordinal);
                    return BatchGemm.batchMmul(a, a).sumNumber().doubleValue();
                  },
                  task -> new Thread(task).start())
              .join();
      assertThat(sum).isEqualTo(135);
    }
  }
}
