package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.internal.cuda.CudaDevice;

/** The work that a problem comes down to on a GPU. */
sealed interface GpuWork permits GemmLaunch, CublasPlan {
  /** The most scratch memory of a product. One that needs more takes its batch in slices. */
  int SCRATCH_BYTES = 8 << 20;

  /** Returns the engine's name in a route. */
  String engine();

  /** Returns the plan in words for a user. */
  String describe(CudaDevice device);

  /** Queues the work. */
  void run(CudaDevice device);
}
