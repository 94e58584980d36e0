package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.cuda.CudaExecutioner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Starts the real nd4j-cuda, with our backend, on test doubles of NVIDIA's libraries. ND4J starts
 * once, so each number of GPUs needs a JVM of its own. {@code twins.cpp} says how it is done.
 */
public final class Nd4jCudaHarness {
  /** Where the profile unpacks nd4j-cuda's libraries. It is on the library path. */
  private static final Path UNPACKED = Path.of("target", "nd4j-cuda").toAbsolutePath();

  private Nd4jCudaHarness() {}

  /** Gives ND4J so many GPUs, and leaves the calling thread on the last. */
  public static void start(int gpus, boolean peerAccess) throws IOException {
    System.setProperty("org.bytedeco.javacpp.cachedir", UNPACKED.resolve("cache").toString());
    DriverDouble.load();
    System.load(DriverDouble.linkedAs("libcudart.so.11.0", "cuda/runtime_double.cpp").toString());
    System.load(DriverDouble.linkedAs("libcublasLt.so.11", "cuda/empty.cpp").toString());
    plugIn(gpus, peerAccess);
    DriverDouble.openGpus(HollowKernelGpuDouble::new);
    Loader.load(openblas_nolapack.class);
    System.load(UNPACKED.resolve("libnd4jcpu.so").toString());
    Files.copy(
        DriverDouble.linkedAs("libcusolver.so.11", "cuda/twins.cpp"),
        UNPACKED.resolve("libcusolver.so.11"),
        StandardCopyOption.REPLACE_EXISTING);
    System.load(UNPACKED.resolve("libnd4jcuda.so").toString());
    assertThat(Nd4j.getExecutioner()).isInstanceOf(CudaExecutioner.class);
    assertThat(Nd4j.getAffinityManager().getNumberOfDevices()).isEqualTo(gpus);
    assertThat(gpus > 1 && Nd4j.getAffinityManager().isCrossDeviceAccessSupported())
        .isEqualTo(peerAccess);
    Nd4j.getAffinityManager().unsafeSetDevice(gpus - 1);
  }

  private static native void plugIn(int gpus, boolean peerAccess);
}
