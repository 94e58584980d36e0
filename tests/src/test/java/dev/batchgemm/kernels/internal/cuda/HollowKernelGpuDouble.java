package dev.batchgemm.kernels.internal.cuda;

import java.util.Map;

/**
 * For suites of many products. The driver's double runs a kernel's source and never its image, so
 * NVRTC gets only a sample of the products' kernels, and an empty one in place of the others.
 */
final class HollowKernelGpuDouble extends DriverDouble.EmulatingGpu {
  private static final int ONE_IN = 8;

  record Arguments(long unused) {}

  HollowKernelGpuDouble(int ordinal) {
    super(ordinal);
  }

  @Override
  KernelSource forNvrtc(KernelSource real) {
    if (!real.file().endsWith("gemm.cu") || real.name().hashCode() % ONE_IN == 0) {
      return real;
    }
    return new KernelSource(
        "cuda/hollow.cu", "hollow", Map.of(), Arguments.class, real.threads(), real.sharedBytes());
  }
}
