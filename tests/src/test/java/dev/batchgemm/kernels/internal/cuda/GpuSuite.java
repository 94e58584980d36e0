package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.tests.factor.DecompositionsOnGpuTests;
import dev.batchgemm.tests.factor.SolversOnGpuTests;
import dev.batchgemm.tests.suite.OpSuite;
import dev.batchgemm.tests.suite.Target;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;

/**
 * All that runs through the real nd4j-cuda: on a GPU by {@code -Pgpu}, and on the doubles by {@code
 * -Pnd4j-cuda}. A family joins by adding its interface of tests to this list. Those use {@code
 * target()} or the public API, and any op of ND4J's.
 */
interface GpuSuite
    extends SolversOnGpuTests,
        DecompositionsOnGpuTests,
        OpSuite,
        StockCallsOnGpuTests,
        LayersOnGpuTests {
  /** Returns one in how many of the swept and the random cases is run. Most cost a compilation. */
  default int thinning() {
    return 100;
  }

  /** Returns the most elements that an operand of a large batch gets. */
  default long maxElements() {
    return 5_000;
  }

  static CudaPlatform activePlatform() {
    assertThat(ActiveBackend.platform())
        .as("ND4J's platform, which is the CPU where there is no usable NVIDIA GPU")
        .isInstanceOf(CudaPlatform.class);
    return (CudaPlatform) ActiveBackend.platform();
  }

  /** A kernel that failed its self-test would otherwise hide behind cuBLAS. */
  @AfterAll
  static void noKernelWasReplaced() {
    assertThat(CudaDevice.OPENED.values()).noneMatch(CudaDevice::hasDefects);
  }

  @Override
  default Target target() {
    return new Target(
        "nd4j-cuda", activePlatform(), Set.of("cuda"), Set.of("cublas"), thinning(), maxElements());
  }
}
