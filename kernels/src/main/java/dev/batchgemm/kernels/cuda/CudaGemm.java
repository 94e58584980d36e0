package dev.batchgemm.kernels.cuda;

import static dev.batchgemm.kernels.Scalar.ONE;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.gemm.RawProduct;
import dev.batchgemm.kernels.internal.gemm.cuda.RawDeviceCall;
import org.bytedeco.javacpp.Pointer;

/**
 * The interfaces of {@link dev.batchgemm.kernels.RawGemm}, with its conventions, on one GPU and
 * stream. Every pointer holds an address in device memory. Alpha and beta in device memory have the
 * type of an entry, but are floats for the 16-bit types.
 *
 * <p>A call queues its work and may return before that is done; the memory must live until then.
 * Bad arguments throw {@link IllegalArgumentException} before anything is queued, and a failure of
 * CUDA throws {@link IllegalStateException}. Instances are immutable and may be shared by threads.
 */
public final class CudaGemm {
  private final CudaDevice device;

  CudaGemm(CudaDevice device) {
    this.device = device;
  }

  /** Returns the GPU that CUDA knows by this number: its primary context and default stream. */
  public static CudaGemm onDevice(int ordinal) {
    return new CudaGemm(CudaDevice.open(ordinal));
  }

  /** Returns the same GPU with another stream: the value of a {@code cudaStream_t}, or 0. */
  public CudaGemm onStream(long stream) {
    return new CudaGemm(device.onStream(stream));
  }

  /** Waits until the stream's work is done, and throws if it failed. */
  public void synchronize() {
    device.synchronize();
  }

  /**
   * Multiplies evenly spaced matrices: entry (i, j) of A[p] is {@code a[i + j * lda + p * lda2]}.
   * An {@code lda2} or {@code ldb2} of 0 shares one matrix among the batch. C may overlap A or B,
   * at the cost of a copy and a wait.
   */
  public void uniform(
      ElementType type,
      char transa,
      char transb,
      long m,
      long n,
      long k,
      Scalar alpha,
      Pointer a,
      long lda,
      long lda2,
      Pointer b,
      long ldb,
      long ldb2,
      Scalar beta,
      Pointer c,
      long ldc,
      long ldc2,
      long batch) {
    RawDeviceCall.run(
        device,
        RawProduct.uniform(
            type, transa, transb, m, n, k, alpha, a, lda, lda2, b, ldb, ldb2, beta, c, ldc, ldc2,
            batch));
  }

  /** Multiplies evenly spaced matrices, with alpha and beta in device memory. */
  public void uniform(
      ElementType type,
      char transa,
      char transb,
      long m,
      long n,
      long k,
      Pointer alpha,
      Pointer a,
      long lda,
      long lda2,
      Pointer b,
      long ldb,
      long ldb2,
      Pointer beta,
      Pointer c,
      long ldc,
      long ldc2,
      long batch) {
    RawDeviceCall.run(
        device,
        RawProduct.uniform(
            type, transa, transb, m, n, k, ONE, a, lda, lda2, b, ldb, ldb2, ONE, c, ldc, ldc2,
            batch),
        alpha,
        beta);
  }

  /**
   * Multiplies matrices that lie anywhere: a, b and c are arrays of addresses in device memory, and
   * entry (i, j) of A[p] is {@code a[p][i + j * lda]}. The host does not read the arrays, so the
   * caller answers for each matrix: it is large enough, it is aligned to a whole entry, and no
   * matrix of C overlaps any other matrix.
   */
  public void pointerArray(
      ElementType type,
      char transa,
      char transb,
      long m,
      long n,
      long k,
      Scalar alpha,
      Pointer a,
      long lda,
      Pointer b,
      long ldb,
      Scalar beta,
      Pointer c,
      long ldc,
      long batch) {
    RawDeviceCall.run(
        device,
        RawProduct.pointerArray(
            type, transa, transb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, batch));
  }

  /** Multiplies matrices that lie anywhere, with alpha and beta in device memory. */
  public void pointerArray(
      ElementType type,
      char transa,
      char transb,
      long m,
      long n,
      long k,
      Pointer alpha,
      Pointer a,
      long lda,
      Pointer b,
      long ldb,
      Pointer beta,
      Pointer c,
      long ldc,
      long batch) {
    RawDeviceCall.run(
        device,
        RawProduct.pointerArray(
            type, transa, transb, m, n, k, ONE, a, lda, b, ldb, ONE, c, ldc, batch),
        alpha,
        beta);
  }
}
