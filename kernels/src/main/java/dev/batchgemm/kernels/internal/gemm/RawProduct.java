package dev.batchgemm.kernels.internal.gemm;

import static dev.batchgemm.kernels.internal.batch.RawArguments.address;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.RawArguments;
import org.bytedeco.javacpp.Pointer;

/**
 * A call of one of the paper's two interfaces, on any device. All is checked that can be without
 * reading the caller's memory.
 *
 * @param problem the problem
 * @param a the pointer from which its A was taken
 * @param b the same for B
 * @param c the same for C
 */
public record RawProduct(GemmProblem problem, Pointer a, Pointer b, Pointer c) {
  /** Refuses memory that the problem needs and cannot use. */
  public RawProduct {
    if (!problem.isEmpty()) {
      RawArguments.checkMemory("C", GemmOperands.c(problem), c);
      RawArguments.checkResult("C", GemmOperands.c(problem));
      if (!problem.onlyScales()) {
        RawArguments.checkMemory("A", GemmOperands.a(problem), a);
        RawArguments.checkMemory("B", GemmOperands.b(problem), b);
      }
    }
  }

  /** Takes the arguments of the interface for evenly spaced matrices. */
  public static RawProduct uniform(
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
    Operand left = RawArguments.uniform("A", Op.of(transa), m, k, address(a), lda, lda2);
    Operand right = RawArguments.uniform("B", Op.of(transb), k, n, address(b), ldb, ldb2);
    Operand result = RawArguments.uniform("C", Op.N, m, n, address(c), ldc, ldc2);
    return new RawProduct(
        new GemmProblem(type, m, n, k, batch, 1, alpha, left, right, beta, result), a, b, c);
  }

  /** Takes the arguments of the interface for arrays of addresses. */
  public static RawProduct pointerArray(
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
    Operand left = RawArguments.listed("A", Op.of(transa), m, k, address(a), lda);
    Operand right = RawArguments.listed("B", Op.of(transb), k, n, address(b), ldb);
    Operand result = RawArguments.listed("C", Op.N, m, n, address(c), ldc);
    return new RawProduct(
        new GemmProblem(type, m, n, k, batch, 1, alpha, left, right, beta, result), a, b, c);
  }
}
