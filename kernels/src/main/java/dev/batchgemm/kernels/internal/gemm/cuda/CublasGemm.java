package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.cuda.CublasCall;
import dev.batchgemm.kernels.internal.cuda.Handles;
import jcuda.Pointer;
import jcuda.cudaDataType;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasComputeType;
import jcuda.jcublas.cublasGemmAlgo;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasOperation;

/**
 * The arguments of {@code cublasGemmStridedBatchedEx} or, if listed, {@code cublasGemmBatchedEx}.
 *
 * @param type the type of every entry
 * @param listed whether the three addresses are those of arrays of addresses
 * @param m the rows of C
 * @param n the columns of C
 * @param k the length of a product
 * @param batch how many matrices C has
 * @param alpha the factor of the product
 * @param a the left operand
 * @param b the right operand
 * @param beta the factor of C's old value
 * @param c the result, whose op is N
 */
public record CublasGemm(
    ElementType type,
    boolean listed,
    int m,
    int n,
    int k,
    int batch,
    Scalar alpha,
    Matrix a,
    Matrix b,
    Scalar beta,
    Matrix c)
    implements CublasCall {

  /**
   * Column-major matrices.
   *
   * @param op what is done to each
   * @param address the first matrix, or the array of addresses
   * @param ld the leading dimension
   * @param stride the entries from one matrix to the next; unused if listed
   */
  public record Matrix(Op op, long address, int ld, long stride) {}

  @Override
  public String function() {
    return listed ? "cublasGemmBatchedEx" : "cublasGemmStridedBatchedEx";
  }

  @Override
  public int invoke(cublasHandle handle) {
    return listed ? onLists(handle) : onStrides(handle);
  }

  private int onStrides(cublasHandle handle) {
    int data = dataType(type);
    return JCublas2.cublasGemmStridedBatchedEx_new(
        handle,
        operation(a.op()),
        operation(b.op()),
        m,
        n,
        k,
        factor(type, alpha),
        Handles.pointer(a.address()),
        data,
        a.ld(),
        a.stride(),
        Handles.pointer(b.address()),
        data,
        b.ld(),
        b.stride(),
        factor(type, beta),
        Handles.pointer(c.address()),
        data,
        c.ld(),
        c.stride(),
        batch,
        computeType(type),
        cublasGemmAlgo.CUBLAS_GEMM_DEFAULT);
  }

  private int onLists(cublasHandle handle) {
    int data = dataType(type);
    return JCublas2.cublasGemmBatchedEx_new(
        handle,
        operation(a.op()),
        operation(b.op()),
        m,
        n,
        k,
        factor(type, alpha),
        Handles.pointer(a.address()),
        data,
        a.ld(),
        Handles.pointer(b.address()),
        data,
        b.ld(),
        factor(type, beta),
        Handles.pointer(c.address()),
        data,
        c.ld(),
        batch,
        computeType(type),
        cublasGemmAlgo.CUBLAS_GEMM_DEFAULT);
  }

  /** Returns a host pointer, as a new handle expects. A real type reads the first part only. */
  private static Pointer factor(ElementType type, Scalar value) {
    return DeviceFactors.partType(type) == ElementType.DOUBLE
        ? Pointer.to(new double[] {value.real(), value.imaginary()})
        : Pointer.to(new float[] {(float) value.real(), (float) value.imaginary()});
  }

  private static int computeType(ElementType type) {
    return DeviceFactors.partType(type) == ElementType.DOUBLE
        ? cublasComputeType.CUBLAS_COMPUTE_64F
        : cublasComputeType.CUBLAS_COMPUTE_32F;
  }

  private static int dataType(ElementType type) {
    return switch (type) {
      case FLOAT -> cudaDataType.CUDA_R_32F;
      case DOUBLE -> cudaDataType.CUDA_R_64F;
      case COMPLEX_FLOAT -> cudaDataType.CUDA_C_32F;
      case COMPLEX_DOUBLE -> cudaDataType.CUDA_C_64F;
      case HALF -> cudaDataType.CUDA_R_16F;
      case BFLOAT16 -> cudaDataType.CUDA_R_16BF;
    };
  }

  private static int operation(Op op) {
    return switch (op) {
      case N -> cublasOperation.CUBLAS_OP_N;
      case T -> cublasOperation.CUBLAS_OP_T;
      case C -> cublasOperation.CUBLAS_OP_C;
    };
  }
}
