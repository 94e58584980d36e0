package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase;
import java.io.IOException;
import java.nio.file.Path;
import jcuda.LogLevel;
import jcuda.nvrtc.JNvrtc;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two processes and one folder of kernels. JCuda's own trace shows what NVRTC is asked. */
class DiskCacheOnNvrtc {
  private static final String COMPILES = "Executing nvrtcCompileProgram";

  @Test
  void aSecondProcessCompilesNothing(@TempDir Path folder) throws IOException {
    assertThat(multiplyInANewProcess(folder)).containsOnlyOnce(COMPILES);
    assertThat(multiplyInANewProcess(folder)).doesNotContain(COMPILES);
  }

  private static String multiplyInANewProcess(Path folder) throws IOException {
    Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                "-D" + KernelStore.FOLDER + "=" + folder,
                OneProduct.class.getName())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes());
    assertThat(process.onExit().join().exitValue()).as(output).isZero();
    return output;
  }

  /** Checks one product on our kernel. */
  static final class OneProduct {
    private OneProduct() {}

    public static void main(String[] arguments) {
      DriverDouble.openGpus();
      JNvrtc.setLogLevel(LogLevel.LOG_TRACE);
      assertThat(DeviceCase.square(FLOAT, 2).check(CudaDevice.open(0))).isEqualTo("cuda");
      assertThat(CudaDevice.open(0).hasDefects()).isFalse();
    }
  }
}
