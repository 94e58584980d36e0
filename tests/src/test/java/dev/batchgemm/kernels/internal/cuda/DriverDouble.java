package dev.batchgemm.kernels.internal.cuda;

import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;

/**
 * Loads the real NVRTC and the test doubles of the driver and of cuBLAS, so that JCuda's native
 * libraries find them by their names. The doubles have GPUs of architectures 70, 80 and 90.
 */
public final class DriverDouble {
  /** Where the {@code nvrtc} profile unpacks its libraries. */
  static final Path UNPACKED = Path.of("target", "nvrtc").toAbsolutePath();

  static final int GPUS = 3;

  private static final boolean CUDA_12 = Boolean.getBoolean("cuda12");
  private static final Path NVRTC = UNPACKED.resolve("org/bytedeco/cuda/linux-x86_64");

  /** The kernels that have been asked for, whether or not they were on disk. */
  public static final AtomicInteger COMPILED = new AtomicInteger();

  private static Path driver;

  private DriverDouble() {}

  public static synchronized void load() {
    if (driver != null) {
      return;
    }
    System.load(NVRTC.resolve("libnvrtc-builtins.so." + (CUDA_12 ? "12.9" : "11.6")).toString());
    System.load(NVRTC.resolve("libnvrtc.so." + (CUDA_12 ? "12" : "11.2")).toString());
    driver = Emulator.linked("cuda/driver_double.cpp", "-Wl,-soname,libcuda.so.1");
    System.load(driver.toString());
    System.load(
        linkedAs("libcublas.so." + (CUDA_12 ? 12 : 11), "cuda/cublas_double.cpp").toString());
    System.getProperties().putIfAbsent(KernelStore.FOLDER, UNPACKED.resolve("kernels").toString());
  }

  /** Makes the GPUs that production opens known to the emulator. */
  public static void openGpus() {
    openGpus(DriverDouble::gpu);
  }

  static void openGpus(IntFunction<Gpu> gpus) {
    load();
    for (int ordinal = 0; ordinal < GPUS; ordinal++) {
      CudaDevice.OPENED.computeIfAbsent(
          ordinal, key -> CudaDevice.of(gpus.apply(key), CudaSettings.fromProperties()));
    }
  }

  /** Builds a double. NVIDIA's libraries give their symbols their own name as a version. */
  static Path linkedAs(String name, String file) {
    return Emulator.linked(file, "-Wl,--default-symver,-soname," + name, driver.toString());
  }

  /** Returns production's GPU, having told the double which source stands behind each module. */
  public static Gpu gpu(int ordinal) {
    return new EmulatingGpu(ordinal);
  }

  static class EmulatingGpu extends JCudaGpu {
    EmulatingGpu(int ordinal) {
      super(ordinal);
    }

    @Override
    public Kernel compile(KernelSource source) {
      emulateNextModuleBy(
          Emulator.library(source).toString(),
          source.name(),
          ArgumentLayout.of(source.arguments()).words());
      COMPILED.incrementAndGet();
      return super.compile(forNvrtc(source));
    }

    KernelSource forNvrtc(KernelSource real) {
      return real;
    }
  }

  /** Returns a stream that belongs to one GPU. */
  public static long stream(int ordinal) {
    return (ordinal + 1) << 8;
  }

  /** Makes the next call of the function with this C symbol return a status. */
  static native void failOnce(String function, int status);

  /** Counts how often this thread has waited for a GPU, through the driver or the runtime. */
  public static native long waits();

  /** Counts how often this thread has allocated device memory. */
  public static native long allocations();

  /** Counts allocations, loaded modules and the contexts that this thread has pushed. */
  static native int resourcesHeld();

  private static native void emulateNextModuleBy(String library, String name, int argumentWords);
}
