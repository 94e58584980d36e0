package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.Status.CUBLAS;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasMath;
import jcuda.runtime.cudaStream_t;

/**
 * cuBLAS on one GPU, whose context the caller makes current. A thread has a handle to itself for
 * the length of a call; a pool, unlike a thread-local, loses none to threads that end.
 */
final class Cublas {
  /** No TF32, and no partial sums in 16 bits. */
  private static final int MATH =
      cublasMath.CUBLAS_DEFAULT_MATH | cublasMath.CUBLAS_MATH_DISALLOW_REDUCED_PRECISION_REDUCTION;

  private final Queue<cublasHandle> idle = new ConcurrentLinkedQueue<>();

  void run(CublasCall call, long stream) {
    cublasHandle found = idle.poll();
    cublasHandle handle = found == null ? create() : found;
    try {
      CUBLAS.check("cublasSetMathMode", () -> JCublas2.cublasSetMathMode(handle, MATH));
      CUBLAS.check(
          "cublasSetStream",
          () -> JCublas2.cublasSetStream(handle, new cudaStream_t(Handles.stream(stream))));
      CUBLAS.check(call.function(), () -> call.invoke(handle));
    } finally {
      idle.add(handle);
    }
  }

  private static cublasHandle create() {
    cublasHandle handle = new cublasHandle();
    try {
      JavaCppLibraries.preload("cublas");
      CUBLAS.check("cublasCreate", () -> JCublas2.cublasCreate(handle));
    } catch (LinkageError e) {
      throw new CudaException("cuBLAS 11, or its binding in JCuda, cannot be loaded", e);
    }
    return handle;
  }
}
