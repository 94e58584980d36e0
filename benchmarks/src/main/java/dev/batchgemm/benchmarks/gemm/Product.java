package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import java.util.List;

/**
 * A batched product, without its memory: {@code C = alpha * opA(A) * opB(B) + beta * C}.
 *
 * @param type the type of every entry
 * @param m the rows of C
 * @param n the columns of C
 * @param k the length of each sum
 * @param batch how many matrices C has
 * @param opA the op on A
 * @param opB the op on B
 * @param alpha the factor of the product
 * @param beta the factor of C's old value
 */
public record Product(
    ElementType type, int m, int n, int k, int batch, Op opA, Op opB, Scalar alpha, Scalar beta) {
  /** The batch size that the paper and the targets refer to. */
  public static final int REFERENCE_BATCH = 100_000;

  /** Returns the plain product of this shape, at the reference batch size. */
  public static Product of(ElementType type, int m, int n, int k) {
    return new Product(type, m, n, k, REFERENCE_BATCH, Op.N, Op.N, Scalar.ONE, Scalar.ZERO);
  }

  /** Returns the plain product of a point's square matrices, at the reference batch size. */
  public static Product square(Point at) {
    return of(at.type(), at.size(), at.size(), at.size());
  }

  /** Returns the point of this shape, which counts as its longest side. */
  public Point point() {
    return Point.of(type, Math.max(m, Math.max(n, k))).named(m + "×" + n + "×" + k);
  }

  /** Returns this product with as many matrices as give C so many bytes. */
  public Product filling(int bytes) {
    return withBatch(bytes / (m * n * type.bytes()));
  }

  /** Returns this product at another batch size. */
  public Product withBatch(int count) {
    return new Product(type, m, n, k, count, opA, opB, alpha, beta);
  }

  /** Returns this product with other ops. */
  public Product withOps(Op left, Op right) {
    return new Product(type, m, n, k, batch, left, right, alpha, beta);
  }

  /** Returns this product under each op combination that its type tells apart. */
  public List<Product> underAllOps() {
    List<Op> ops = type.isComplex() ? List.of(Op.values()) : List.of(Op.N, Op.T);
    return ops.stream().flatMap(left -> ops.stream().map(right -> withOps(left, right))).toList();
  }

  /** Returns the letters of both ops, such as {@code NT}. */
  public String ops() {
    return opA.name() + opB.name();
  }

  /** Returns this product with factors that no kernel has a short cut for. C stays bounded. */
  public Product withGeneralFactors() {
    double imaginary = type.isComplex() ? 0.25 : 0;
    return new Product(
        type, m, n, k, batch, opA, opB, new Scalar(0.75, imaginary), new Scalar(0.5, -imaginary));
  }

  /**
   * Returns the paper's count of operations: 2mnk for each real product, 8mnk for a complex one.
   */
  public double flops() {
    return (type.isComplex() ? 8.0 : 2.0) * m * n * k * batch;
  }

  /** Returns the options that ask BatchGemm for this product. */
  public GemmOptions options() {
    GemmOptions real = GemmOptions.DEFAULT.withOps(opA, opB).withAlpha(alpha).withBeta(beta);
    return type.isComplex() ? real.complex() : real;
  }
}
