package dev.batchgemm.kernels.internal.gemm;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;

/**
 * {@code C[p] = alpha * sum over t of (A[p, t] * B[p, t]) + beta * C[p]} for every p of a batch.
 *
 * <p>The constructor checks what the numbers alone can tell, and engines trust it. Whoever builds a
 * problem answers for the memory: it exists, and C overlaps neither itself nor A nor B.
 *
 * @param type the type of every entry
 * @param m the rows of A and C
 * @param n the columns of B and C
 * @param k the columns of A and rows of B
 * @param batch how many matrices C has
 * @param terms how many products are summed into each: 1, but for a shared operand's gradient
 * @param alpha the factor of the product
 * @param a the left operand
 * @param b the right operand
 * @param beta the factor of C's old value
 * @param c the result
 */
public record GemmProblem(
    ElementType type,
    long m,
    long n,
    long k,
    long batch,
    long terms,
    Scalar alpha,
    Operand a,
    Operand b,
    Scalar beta,
    Operand c) {

  /** Refuses negative sizes and strides, offsets past 64 bits and complex factors of real types. */
  public GemmProblem {
    if ((m | n | k | batch | terms) < 0) {
      throw new IllegalArgumentException(
          "m, n, k, batch and terms are %d, %d, %d, %d and %d; expected none to be negative"
              .formatted(m, n, k, batch, terms));
    }
    alpha = inPrecisionOf(type, "alpha", alpha);
    beta = inPrecisionOf(type, "beta", beta);
    checkReach("A", a, type, m, k, batch, terms);
    checkReach("B", b, type, k, n, batch, terms);
    checkReach("C", c, type, m, n, batch, 1);
  }

  /** Returns whether C has no entry, so that there is nothing to do. */
  public boolean isEmpty() {
    return m == 0 || n == 0 || batch == 0;
  }

  /** Returns whether C just becomes beta * C, so that A and B must not be read. */
  public boolean onlyScales() {
    return k == 0 || terms == 0 || alpha.isZero();
  }

  /** Returns the same work, stated as the product of the transposes in the other order. */
  public GemmProblem transposed() {
    return new GemmProblem(
        type, n, m, k, batch, terms, alpha, b.transposed(), a.transposed(), beta, c.transposed());
  }

  /** Returns the same product of other operands. */
  public GemmProblem withOperands(Operand left, Operand right, Operand result) {
    return new GemmProblem(type, m, n, k, batch, terms, alpha, left, right, beta, result);
  }

  /** Rounds once, here, so that all engines agree on whether a factor is 0 or 1. */
  private static Scalar inPrecisionOf(ElementType type, String name, Scalar value) {
    if (!type.isComplex() && value.imaginary() != 0) {
      throw new IllegalArgumentException(
          name + " is " + value + "; expected a real number for " + type);
    }
    boolean wide = type == ElementType.DOUBLE || type == ElementType.COMPLEX_DOUBLE;
    return wide ? value : new Scalar((float) value.real(), (float) value.imaginary());
  }

  private static void checkReach(
      String name, Operand x, ElementType type, long rows, long columns, long batch, long terms) {
    if ((x.rowStride() | x.columnStride() | x.batchStride() | x.termStride()) < 0) {
      throw new IllegalArgumentException(name + " is " + x + "; expected no negative stride");
    }
    // In floating point, which cannot wrap. The bound leaves engines room to look ahead.
    double elements =
        (double) rows * x.rowStride()
            + (double) columns * x.columnStride()
            + (double) batch * x.batchStride()
            + (double) terms * x.termStride();
    double entries = (double) rows * columns * batch * terms;
    if (Math.max(elements, entries) * type.bytes() > 0x1p60) {
      throw new IllegalArgumentException(
          "%s is %d matrices of %d x %d at %s; expected it to span at most 2^60 bytes"
              .formatted(name, batch, rows, columns, x));
    }
  }
}
