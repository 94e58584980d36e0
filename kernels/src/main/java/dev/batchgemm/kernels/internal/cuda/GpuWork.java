package dev.batchgemm.kernels.internal.cuda;

/** The work that a problem comes down to on a GPU. */
sealed interface GpuWork permits Launch, CublasPlan {
  /** Returns the engine's name in a route. */
  String engine();

  /** Returns the plan in words for a user. */
  String describe();
}
