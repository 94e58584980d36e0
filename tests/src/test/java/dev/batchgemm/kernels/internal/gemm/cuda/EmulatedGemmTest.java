package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE_ROWS;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.LISTED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.PADDED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SHIFTED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpu;
import dev.batchgemm.kernels.internal.cuda.Emulator;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.SourceFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Shows that the emulator runs what ships, and that it and the self-test notice a broken kernel.
 */
class EmulatedGemmTest {
  static IntStream barrierLines() {
    List<String> lines = SourceFiles.read("gemm/cuda/multiply.cuh").lines().toList();
    return IntStream.rangeClosed(1, lines.size())
        .filter(line -> lines.get(line - 1).contains("__syncthreads()"));
  }

  @Test
  void onlyOneHeaderHasBarriers() {
    assertThat(
            SourceFiles.expand("gemm/cuda/gemm.cu").lines().filter(line -> line.contains("__sync")))
        .hasSize((int) barrierLines().count());
  }

  @ParameterizedTest
  @MethodSource("barrierLines")
  void everyMethodNeedsEveryBarrier(int line) {
    EmulatedGpu gpu =
        new EmulatedGpu() {
          @Override
          protected int skippedBarrier() {
            return line;
          }
        };
    for (int method = 1; method <= 3; method++) {
      CudaDevice device = CudaDevice.of(gpu, new CudaSettings(32, method, 0));
      String listed = defect(device, square(FLOAT, 6).forms(LISTED, DENSE, LISTED));
      assertThat(listed + defect(device, square(FLOAT, 6)))
          .containsPattern("races with|never written");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "byte + layout_.width <= bytes(window) | byte < bytes(window) | out of bounds",
        "+ j * x.column_stride | + j * x.row_stride | races with a write to global",
        "row(r) < window.rows | row(r) <= window.rows | races with",
        "first < spec.k; | first + 1 < spec.k; | differs from the reference"
      })
  void aBrokenIndexIsNoticed(String right, String wrong, String fault) {
    String text = SourceFiles.expand("gemm/cuda/gemm.any.cpp");
    assertThat(text).containsOnlyOnce(right);
    Path mutant = Emulator.kernels(text.replace(right, wrong), "-O0", "-DONLY_FLOAT");
    EmulatedGpu gpu =
        new EmulatedGpu() {
          @Override
          protected Path library(KernelSource source) {
            return mutant;
          }
        };
    String dense = defect(gpu.device(), square(FLOAT, 5));
    assertThat(dense + defect(gpu.device(), square(FLOAT, 5).forms(PADDED, PADDED, PADDED)))
        .contains(fault);
  }

  @Test
  void aMisalignedWideLoadIsNoticed() {
    CudaDevice device = new EmulatedGpu().device();
    DeviceCase x = square(FLOAT, 4).forms(SHIFTED, DENSE, DENSE);
    GemmSpec aligned = square(FLOAT, 4).spec();
    assertThatThrownBy(
            () ->
                x.check(
                    device,
                    (p, at) ->
                        new GemmLaunch(aligned, p, BatchAxes.of(p, false), null, 1).run(device)))
        .hasMessageContaining("misaligned");
  }

  /** Runs of rows and of columns, a k that ends inside a read, and lines that are padded for it. */
  @ParameterizedTest
  @CsvSource({
    "HALF, 8, 12, 6",
    "HALF, 24, 24, 7",
    "BFLOAT16, 6, 4, 19",
    "BFLOAT16, 23, 18, 22",
    "FLOAT, 12, 16, 19",
    "DOUBLE, 4, 6, 17"
  })
  void neighboursAreReadTogetherInEitherOrder(ElementType type, int m, int n, int k) {
    CudaDevice device = new EmulatedGpu().device();
    DeviceCase x = new DeviceCase(type, m, n, k);
    x.forms(DENSE, DENSE_ROWS, DENSE).check(device);
    x.forms(DENSE_ROWS, LISTED, PADDED).check(device);
    assertThat(device.hasDefects()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"HALF, 32, 32, 32", "BFLOAT16, 28, 32, 20", "HALF, 32, 28, 4"})
  void widenedEntriesAreRightInEveryFormAndMethod(ElementType type, int m, int n, int k) {
    EmulatedGpu gpu = new EmulatedGpu();
    DeviceCase.Form[] forms = DeviceCase.Form.values();
    for (int i = 0; i < forms.length; i++) {
      CudaDevice device = CudaDevice.of(gpu, new CudaSettings(32, 3 - i % 3, 0));
      DeviceCase x = new DeviceCase(type, m, n, k).factors(2, i % 2);
      x.forms(forms[i], forms[(i + 1) % forms.length], DENSE);
      assertThat(x.spec().a().widened()).isTrue();
      assertThat(x.check(device)).isEqualTo("cuda");
      assertThat(device.hasDefects()).isFalse();
    }
  }

  /** The other tests choose types and functors at run time; here {@code gemm.cu} chooses them. */
  @ParameterizedTest
  @CsvSource({
    "FLOAT, 1, 0, false",
    "DOUBLE, 1, 1, false",
    "HALF, 2, 0, false",
    "BFLOAT16, 2, 3, false",
    "COMPLEX_FLOAT, 2, 3, true",
    "COMPLEX_DOUBLE, 1, 0, false"
  })
  void theEntryPointPicksItsTypeAndFunctors(
      ElementType type, int alpha, int beta, boolean onDevice) {
    CudaDevice device =
        new EmulatedGpu() {
          @Override
          protected Path library(KernelSource source) {
            return Emulator.specialised(source);
          }
        }.device();
    DeviceCase x = new DeviceCase(type, 3, 5, 4).factors(alpha, beta);
    x.factorsOnDevice = onDevice;
    x.conjugateA = onDevice;
    x.conjugateB = !onDevice;
    x.check(device);
    assertThat(device.hasDefects()).isFalse();
  }

  /** Runs a case, which cuBLAS rescues if need be, and returns the reason for its route. */
  private static String defect(CudaDevice device, DeviceCase x) {
    x.check(device);
    return x.route(device).reason();
  }
}
