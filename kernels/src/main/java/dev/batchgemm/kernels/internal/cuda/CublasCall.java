package dev.batchgemm.kernels.internal.cuda;

import jcuda.jcublas.cublasHandle;

/** One call of cuBLAS, with all of its arguments but the handle. */
public interface CublasCall {
  /** Returns the name of the function, for errors. */
  String function();

  /** Makes the call, and returns its status. The handle has its stream and math mode. */
  int invoke(cublasHandle handle);
}
