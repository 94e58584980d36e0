package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import dev.batchgemm.kernels.internal.gemm.cuda.CudaGemmTests;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceTests;
import dev.batchgemm.tests.HostMemoryTests;
import dev.batchgemm.tests.suite.OpSuite;
import dev.batchgemm.tests.suite.Target;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;

/** The suites on two emulated GPUs: the shipped kernel source, by production's launch plans. */
class EmulatedSuiteTest implements OpSuite, HostMemoryTests, DeviceTests, CudaGemmTests {
  /** A kernel that failed its self-test would otherwise hide behind cuBLAS. */
  @AfterAll
  static void noKernelWasReplaced() {
    assertThat(EmulatedGpus.DEVICES).noneMatch(CudaDevice::hasDefects);
  }

  @Override
  public Target target() {
    CudaPlatform platform = EmulatedGpus.platform();
    return new Target("emulated GPU", platform, Set.of("cuda"), Set.of("cublas"), 1, 30_000);
  }

  @Override
  public CudaDevice device() {
    return EmulatedGpus.DEVICES.get(0).onStream(DriverDouble.stream(0));
  }
}
