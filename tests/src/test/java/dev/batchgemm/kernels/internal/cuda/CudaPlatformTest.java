package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.backend.internal.cuda.BatchGemmCudaBackend;
import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.factory.Nd4j;

/** What the backend does when CUDA is absent or does not work. */
class CudaPlatformTest {
  private final INDArray ones = Nd4j.ones(FLOAT, 2, 3, 3);

  @Test
  void aCpuUserLoadsNothingOfCuda() throws Exception {
    assertThat(new BatchGemmCudaBackend().isAvailable()).isFalse();
    assertThat(BatchGemm.batchMmul(ones, ones).getDouble(0)).isEqualTo(3);
    assertThat(Files.readString(Path.of("/proc/self/maps")))
        .doesNotContain("libJCuda", "libJNvrtc", "libJCublas", "libcuda", "libnd4jcuda");
  }

  @Test
  void withoutJCudasLibrariesNd4jStartsAndACallSaysWhatToAdd() {
    CudaPlatform platform = platform(CudaDevice::open);
    assertThat(platform.description()).contains("unusable", "org.jcuda:jcuda:11.6.1");
    assertThat(stockCall(platform)).isNull();
    assertThatThrownBy(
            () -> new Multiplier(platform).multiply(ones, ones, null, GemmOptions.DEFAULT))
        .hasMessageContaining("org.jcuda:jcuda:11.6.1");
  }

  @Test
  void stockCallsAreTakenOverOnlyWhereTheWholeBackendIsRight() {
    CudaDevice sound = new EmulatedGpu().device();
    assertThat(stockCall(platform(ordinal -> sound))).containsExactly(ones.mul(3));

    EmulatedGpu deaf =
        new EmulatedGpu() {
          @Override
          public Kernel compile(KernelSource source) {
            throw new CudaException("no compiler", null);
          }

          @Override
          public void cublas(CublasCall call, long stream) {}
        };
    CudaDevice wrong = deaf.device();
    assertThat(stockCall(platform(ordinal -> wrong))).isNull();
    assertThatThrownBy(() -> platform(ordinal -> wrong).access(List.of(ones), List.of()))
        .as("the way of every family's own calls")
        .hasMessageContainingAll("computes nothing on GPU 0", "failed its self-test");
  }

  @Test
  void stockCallsAreLeftAloneWhereOnlyCublasWorks() {
    CudaDevice device =
        new EmulatedGpu() {
          @Override
          public Kernel compile(KernelSource source) {
            throw new CudaException("no compiler", null);
          }
        }.device();
    CudaPlatform platform = platform(ordinal -> device);
    assertThat(stockCall(platform)).isNull();
    assertThat(new Multiplier(platform).multiply(ones, ones, null, GemmOptions.DEFAULT))
        .isEqualTo(ones.mul(3));
  }

  private INDArray[] stockCall(CudaPlatform platform) {
    var executioner = (DefaultOpExecutioner) Nd4j.getExecutioner();
    return new OpDispatcher(executioner, platform, Acceleration.detect(), true)
        .exec(DynamicCustomOp.builder("matmul").addInputs(ones, ones).build(), null);
  }

  private static CudaPlatform platform(IntFunction<CudaDevice> devices) {
    return new CudaPlatform(new HostBackedArrays(0, 1), devices);
  }
}
