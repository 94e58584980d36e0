package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.gemm.cuda.CudaGemmTests;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceTests;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.nd4j.linalg.factory.Nd4j;

/** The suites on a physical GPU, through nd4j-cuda. Without one they fail. */
class SuiteOnGpu implements GpuSuite, DeviceTests, CudaGemmTests {
  @BeforeEach
  void nd4jRunsOnAGpu() {
    GpuSuite.activePlatform();
  }

  /** Nearly every case is a compilation of its own, so a first look may want one in ten. */
  @Override
  public int thinning() {
    return Integer.getInteger("thinning", 1);
  }

  @Override
  public long maxElements() {
    return Long.MAX_VALUE;
  }

  @Override
  public CudaDevice device() {
    return GpuSuite.activePlatform().device();
  }

  @Nested
  class OnTwo implements TwoGpusTests {
    @BeforeEach
    void thisThreadIsOnTheSecond() {
      Assumptions.assumeTrue(Nd4j.getAffinityManager().getNumberOfDevices() > 1);
      Nd4j.getAffinityManager().unsafeSetDevice(1);
    }
  }
}
