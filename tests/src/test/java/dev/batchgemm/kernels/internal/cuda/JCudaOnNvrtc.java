package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SHARED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.batchgemm.kernels.cuda.CudaGemm;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The real JCuda and NVRTC over test doubles of the driver and cuBLAS, made to fail. */
class JCudaOnNvrtc {
  @BeforeAll
  static void load() {
    DriverDouble.load();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void eachGpuGetsCodeThatItCanLoadAndItsOwnStream(int ordinal) {
    CudaDevice device = fresh(ordinal);
    assertThat(device.gpu().traits())
        .isEqualTo(new Gpu.Traits("Test double " + ordinal, 2, 70 + 10 * ordinal));
    assertThat(square(FLOAT, 3).check(device)).isEqualTo("cuda");
    assertThat(square(FLOAT, 33).check(device)).isEqualTo("cublas");
    CudaDevice foreign = device.onStream(DriverDouble.stream((ordinal + 1) % DriverDouble.GPUS));
    assertThatThrownBy(() -> square(FLOAT, 3).check(foreign))
        .hasMessageContainingAll("cuLaunchKernel", "CUDA_ERROR_INVALID_HANDLE");
  }

  @Test
  void aGpuThatDoesNotExistIsNamed() {
    assertThatThrownBy(() -> CudaGemm.onDevice(7))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll("GPU 7", "CUDA_ERROR_INVALID_DEVICE");
  }

  @ParameterizedTest
  @CsvSource({
    "cuInit, 100",
    "cuDeviceGetName, 1",
    "cuDeviceGetAttribute, 1",
    "cuDevicePrimaryCtxRetain, 2"
  })
  void aFailureToOpenNamesTheCall(String function, int status) {
    DriverDouble.failOnce(function, status);
    assertThatThrownBy(() -> fresh(0)).hasMessageContainingAll(function, "(" + status + ")");
  }

  @ParameterizedTest
  @CsvSource({
    "4, cuLaunchKernel, 701, CUDA_ERROR_LAUNCH_OUT_OF_RESOURCES",
    "4, cuStreamSynchronize, 719, CUDA_ERROR_LAUNCH_FAILED",
    "4, cuCtxPushCurrent_v2, 201, CUDA_ERROR_INVALID_CONTEXT",
    "4, cuCtxPopCurrent_v2, 201, CUDA_ERROR_INVALID_CONTEXT",
    "33, cublasSetMathMode, 7, CUBLAS_STATUS_INVALID_VALUE",
    "33, cublasSetStream_v2, 1, CUBLAS_STATUS_NOT_INITIALIZED",
    "33, cublasGemmBatchedEx, 13, CUBLAS_STATUS_EXECUTION_FAILED",
    "33, cuMemcpyHtoDAsync_v2, 1, CUDA_ERROR_INVALID_VALUE"
  })
  void aFailedCallIsNamedLeaksNothingAndMayBeTriedAgain(
      int size, String function, int status, String name) {
    CudaDevice device = fresh(0);
    DeviceCase x = square(FLOAT, size).forms(DENSE, SHARED, DENSE);
    x.check(device);
    int held = DriverDouble.resourcesHeld();
    assertThatThrownBy(() -> checkFailing(x, device, function, status))
        .isInstanceOf(CudaException.class)
        .hasMessageContainingAll(function.replace("_v2", ""), name);
    assertThat(DriverDouble.resourcesHeld()).isEqualTo(held);
    assertThat(x.check(device)).isEqualTo(size == 4 ? "cuda" : "cublas");
  }

  @ParameterizedTest
  @CsvSource({
    "4, cuMemAlloc_v2, 2, OUT_OF_MEMORY",
    "4, cuModuleLoadData, 2, OUT_OF_MEMORY",
    "33, cublasCreate_v2, 3, ALLOC_FAILED",
    "33, cublasGemmStridedBatchedEx, 3, ALLOC_FAILED"
  })
  void wantOfMemoryOnFirstUseIsThrownAndPasses(int size, String function, int status, String name) {
    CudaDevice device = fresh(0);
    int held = DriverDouble.resourcesHeld();
    assertThatThrownBy(() -> checkFailing(square(FLOAT, size), device, function, status))
        .hasMessageContainingAll(function.replace("_v2", ""), name);
    assertThat(DriverDouble.resourcesHeld()).isEqualTo(held);
    assertThat(square(FLOAT, size).check(device)).isEqualTo(size == 4 ? "cuda" : "cublas");
  }

  @ParameterizedTest
  @CsvSource({"cuModuleLoadData, 222", "cuModuleGetFunction, 500", "cuLaunchKernel, 701"})
  void aKernelThatCannotBeLoadedOrTestedIsReplacedByCublas(String function, int status) {
    CudaDevice device = fresh(0);
    int held = DriverDouble.resourcesHeld();
    checkFailing(square(FLOAT, 4), device, function, status);
    assertThat(DriverDouble.resourcesHeld()).isEqualTo(held);
    assertThat(square(FLOAT, 4).route(device).toString()).startsWith("cublas").contains(function);
  }

  @Test
  void aFailedCompilationCarriesTheLog() {
    KernelSource wrong = new Fill(1).source(ArgumentLayoutTest.Swapped.class);
    assertThatThrownBy(() -> Nvrtc.compile(wrong, 70))
        .isInstanceOf(CudaException.class)
        .hasMessageContainingAll("NVRTC_ERROR_COMPILATION", "cuda/fill.cu(", "differs from Java");
    assertThatThrownBy(() -> Nvrtc.compile(wrong, 30)).hasMessageContaining("sm_30 is too old");
  }

  @Test
  void anyFamilysKernelRunsAndKeepsItsAxesOutOfLocalMemory() {
    assertThat(fresh(0).prepare(new Fill(1))).isNull();
    RealCompiler.checkInRegisters(Stream.of(new Fill(1)));
  }

  @Test
  void failuresAreOursEvenIfJCudasOwnExceptionsAreOn() {
    Gpu gpu = fresh(0).gpu();
    JCudaDriver.setExceptionsEnabled(true);
    try {
      DriverDouble.failOnce("cuMemAlloc_v2", 2);
      assertThatThrownBy(() -> gpu.allocate(8))
          .isInstanceOfSatisfying(CudaException.class, e -> assertThat(e.isOutOfMemory()).isTrue());
    } finally {
      JCudaDriver.setExceptionsEnabled(false);
    }
  }

  @Test
  void aSettingWritesEachKernelsPtxToAFolder(@TempDir Path folder) throws Exception {
    CudaDevice device = fresh(0);
    System.setProperty("batchgemm.cuda.ptxFolder", folder.resolve("new").toString());
    try {
      square(FLOAT, 4).check(device);
    } finally {
      System.clearProperty("batchgemm.cuda.ptxFolder");
    }
    try (Stream<Path> files = Files.list(folder.resolve("new"))) {
      assertThat(files)
          .singleElement()
          .satisfies(
              file ->
                  assertThat(file).content().contains(".entry " + square(FLOAT, 4).spec().name()));
    }
  }

  @Test
  void aKernelIsCompiledOnceForEachSourceAndArchitecture(@TempDir Path folder) throws Exception {
    KernelStore store = new KernelStore(folder, 1 << 20);
    byte[] image = Nvrtc.image(new Fill(1).source(), 70, store);
    Path entry = folder.resolve(folder.toFile().list()[0]);
    Object inode = Files.getAttribute(entry, "fileKey");
    assertThat(Nvrtc.image(new Fill(1).source(), 70, store)).isEqualTo(image);
    assertThat(Files.getAttribute(entry, "fileKey"))
        .as("the entry, not written again")
        .isEqualTo(inode);
    assertThat(Nvrtc.image(new Fill(1).source(), 80, store)).isNotEqualTo(image);
    assertThat(Nvrtc.image(new Fill(2).source(), 70, store)).isNotEqualTo(image);
    assertThat(folder.toFile().list()).hasSize(3);
  }

  private static void checkFailing(DeviceCase x, CudaDevice device, String function, int status) {
    x.check(
        device,
        (problem, factors) -> {
          DriverDouble.failOnce(function, status);
          try {
            GemmPlanner.plan(device, problem).run();
          } finally {
            device.synchronize();
          }
        });
  }

  private static CudaDevice fresh(int ordinal) {
    return CudaDevice.of(DriverDouble.gpu(ordinal), CudaSettings.DEFAULT)
        .onStream(DriverDouble.stream(ordinal));
  }
}
