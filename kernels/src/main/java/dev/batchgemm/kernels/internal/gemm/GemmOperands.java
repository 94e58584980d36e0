package dev.batchgemm.kernels.internal.gemm;

import dev.batchgemm.kernels.internal.batch.MatrixBatch;

/** A product's operands, each with its sizes. */
public final class GemmOperands {
  private GemmOperands() {}

  /** Returns the left operand's first terms. */
  public static MatrixBatch a(GemmProblem p) {
    return new MatrixBatch(p.type(), p.a(), p.m(), p.k(), p.batch());
  }

  /** Returns the right operand's first terms. */
  public static MatrixBatch b(GemmProblem p) {
    return new MatrixBatch(p.type(), p.b(), p.k(), p.n(), p.batch());
  }

  /** Returns the result. */
  public static MatrixBatch c(GemmProblem p) {
    return new MatrixBatch(p.type(), p.c(), p.m(), p.n(), p.batch());
  }
}
