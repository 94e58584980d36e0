package dev.batchgemm.kernels;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuSettings;
import dev.batchgemm.kernels.internal.gemm.RawProduct;
import dev.batchgemm.kernels.internal.gemm.cpu.RawCall;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;

/**
 * {@code C[p] = alpha * op(A[p]) * op(B[p]) + beta * C[p]} on host memory, by the two interfaces of
 * Jhurani and Mullowney.
 *
 * <p>As in BLAS, matrices are column-major, op(A) is {@code m x k}, op(B) is {@code k x n}, ops are
 * N, T or C in either case, and leading dimensions count entries (a complex entry is one). A
 * pointer is used from its position on, and is checked against its capacity if it has one. With
 * beta 0, C is not read; with alpha 0 or k 0, A and B are not, and may be null pointers. C may
 * overlap A or B. Bad arguments throw {@link IllegalArgumentException} before anything is written.
 * Both methods may be called from many threads at once.
 */
public final class RawGemm {
  private RawGemm() {}

  /**
   * Multiplies evenly spaced matrices: entry (i, j) of A[p] is {@code a[i + j * lda + p * lda2]}.
   * An {@code lda2} or {@code ldb2} of 0 shares one matrix among the batch.
   */
  public static void uniform(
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
    run(
        RawProduct.uniform(
            type, transa, transb, m, n, k, alpha, a, lda, lda2, b, ldb, ldb2, beta, c, ldc, ldc2,
            batch));
  }

  /**
   * Multiplies matrices that lie anywhere: entry (i, j) of A[p] is {@code a[p][i + j * lda]}. A
   * list holds bare addresses, so the caller answers for each matrix's size, and for the matrices
   * of C not overlapping one another.
   */
  public static void pointerArray(
      ElementType type,
      char transa,
      char transb,
      long m,
      long n,
      long k,
      Scalar alpha,
      PointerPointer<?> a,
      long lda,
      PointerPointer<?> b,
      long ldb,
      Scalar beta,
      PointerPointer<?> c,
      long ldc,
      long batch) {
    run(
        RawProduct.pointerArray(
            type, transa, transb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, batch));
  }

  private static void run(RawProduct product) {
    RawCall.run(CpuDevice.preferred(CpuSettings::threads), product);
  }
}
