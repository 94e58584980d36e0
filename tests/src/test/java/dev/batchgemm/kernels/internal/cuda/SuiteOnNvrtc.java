package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import dev.batchgemm.kernels.internal.gemm.cuda.CudaGemmTests;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceTests;
import dev.batchgemm.tests.suite.Target;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

/**
 * The real JCuda and NVRTC, on test doubles of the driver and cuBLAS. {@link GpuSuite} has the
 * op-level suite on them.
 */
class SuiteOnNvrtc implements DeviceTests, CudaGemmTests {
  /** The first that has bfloat16 in cuBLAS. */
  private static final int GPU = 1;

  /** Nearly every case is a compilation of its own. */
  private static final int THINNING = 100;

  @BeforeAll
  static void load() {
    DriverDouble.openGpus(HollowKernelGpuDouble::new);
  }

  @AfterAll
  static void noKernelWasReplaced() {
    assertThat(IntStream.range(0, DriverDouble.GPUS).mapToObj(CudaDevice::open))
        .noneMatch(CudaDevice::hasDefects);
  }

  @Override
  public Target target() {
    var platform = new CudaPlatform(new HostBackedArrays(GPU, DriverDouble.GPUS), CudaDevice::open);
    return new Target("JCuda", platform, Set.of("cuda"), Set.of("cublas"), THINNING, 30_000);
  }

  @Override
  public CudaDevice device() {
    return CudaDevice.open(GPU).onStream(DriverDouble.stream(GPU));
  }
}
