package dev.batchgemm.kernels.internal.cuda;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Loads the real NVRTC and the test doubles of the driver and of cuBLAS, so that JCuda's native
 * libraries find them by their names. The doubles have GPUs of architectures 70, 80 and 90.
 */
public final class DriverDouble {
  /** Where the {@code nvrtc} profile unpacks its libraries. */
  static final Path UNPACKED = Path.of("target", "nvrtc").toAbsolutePath();

  static final int GPUS = 3;

  private static boolean loaded;

  private DriverDouble() {}

  public static synchronized void load() {
    if (loaded) {
      return;
    }
    System.load(
        UNPACKED.resolve("org/bytedeco/cuda/linux-x86_64/libnvrtc-builtins.so.11.6").toString());
    System.load(UNPACKED.resolve("org/bytedeco/cuda/linux-x86_64/libnvrtc.so.11.2").toString());
    String driver =
        Emulator.linked("cuda/driver_double.cpp", "-Wl,-soname,libcuda.so.1").toString();
    System.load(driver);
    try {
      Path versions =
          Files.writeString(UNPACKED.resolve("versions"), "libcublas.so.11 { global: cublas*; };");
      String[] options = {"-Wl,-soname,libcublas.so.11,--version-script," + versions, driver};
      System.load(Emulator.linked("cuda/cublas_double.cpp", options).toString());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (int ordinal = 0; ordinal < GPUS; ordinal++) {
      CudaDevice.OPENED.put(ordinal, CudaDevice.of(gpu(ordinal), CudaSettings.fromProperties()));
    }
    loaded = true;
  }

  /** Returns production's GPU, having told the double which source stands behind each module. */
  static Gpu gpu(int ordinal) {
    return new JCudaGpu(ordinal) {
      @Override
      public Kernel compile(KernelSource source) {
        emulateNextModuleBy(
            Emulator.library(source).toString(), ArgumentLayout.of(source.arguments()).words());
        return super.compile(source);
      }
    };
  }

  /** Returns a stream that belongs to one GPU. */
  public static long stream(int ordinal) {
    return (ordinal + 1) << 8;
  }

  /** Makes the next call of the function with this C symbol return a status. */
  static native void failOnce(String function, int status);

  /** Counts allocations, loaded modules and the contexts that this thread has pushed. */
  static native int resourcesHeld();

  private static native void emulateNextModuleBy(String library, int argumentWords);
}
