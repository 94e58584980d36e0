package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.internal.gemm.cuda.CudaGemmTests;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The raw interface through JCuda 12.6 and NVRTC 12.9, on doubles of an H100's driver and cuBLAS.
 */
class RawGemmOnCuda12 implements CudaGemmTests {
  /** Its architecture is 90. */
  private static final int GPU = 2;

  @BeforeAll
  static void load() {
    DriverDouble.openGpus();
    assertThat(Nvrtc.version()).isEqualTo("12.9");
  }

  @AfterAll
  static void noKernelWasReplaced() {
    assertThat(CudaDevice.open(GPU).hasDefects()).isFalse();
  }

  @Override
  public CudaDevice device() {
    return CudaDevice.open(GPU).onStream(DriverDouble.stream(GPU));
  }

  @ParameterizedTest
  @ValueSource(ints = {90, 100, 120})
  void kernelsCompileForNewerGpusAndStayInRegisters(int architecture) {
    Random random = new Random(architecture);
    for (int i = 0; i < 4; i++) {
      assertThat(Nvrtc.compile(DeviceCase.random(random, 20).spec().source(), architecture).log())
          .contains("sm_" + architecture, " 0 bytes spill stores");
    }
  }
}
