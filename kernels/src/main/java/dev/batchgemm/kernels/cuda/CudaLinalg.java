package dev.batchgemm.kernels.cuda;

import dev.batchgemm.kernels.RawLinalg;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.factor.RawFactor;

/** The solvers and decompositions on a GPU's raw memory. */
public final class CudaLinalg {
  private CudaLinalg() {}

  /**
   * Returns the routines on the GPU that CUDA knows by this number, and on a stream of its primary
   * context: the value of a {@code cudaStream_t}, or 0. Every pointer holds a device address.
   *
   * <p>A call that asks for a status may return before its work is done, as those of {@link
   * CudaGemm} do. One that does not has to wait, to learn whether to throw.
   */
  public static RawLinalg on(int ordinal, long stream) {
    return new RawFactor(CudaDevice.open(ordinal).onStream(stream));
  }
}
