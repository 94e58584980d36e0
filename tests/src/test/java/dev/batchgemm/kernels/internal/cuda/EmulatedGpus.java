package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import java.util.List;

/** Two emulated GPUs that all tests of a JVM share, so that each kernel is tested once. */
public final class EmulatedGpus {
  public static final List<CudaDevice> DEVICES =
      List.of(new EmulatedGpu().device(), new EmulatedGpu().device());

  private EmulatedGpus() {}

  /** Returns the CUDA platform on them, over nd4j-native's arrays. This thread gets the first. */
  public static CudaPlatform platform() {
    return new CudaPlatform(new HostBackedArrays(0, DEVICES.size()), DEVICES::get);
  }

  /**
   * Returns the CUDA platform on one emulated device of a test's own, whose counts start after the
   * platform's self-test.
   */
  public static CudaPlatform platform(CudaDevice device) {
    CudaPlatform platform = new CudaPlatform(new HostBackedArrays(0, 1), ordinal -> device);
    platform.access(List.of(), List.of()).close();
    EmulatedGpu gpu = (EmulatedGpu) device.gpu();
    gpu.compiled.clear();
    gpu.launches.set(0);
    gpu.waits.set(0);
    return platform;
  }
}
