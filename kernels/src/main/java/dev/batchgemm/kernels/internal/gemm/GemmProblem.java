package dev.batchgemm.kernels.internal.gemm;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import java.util.List;
import java.util.function.Consumer;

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
 * @param batch how many matrices C has along its longest axis
 * @param terms how many products are summed into each: 1, but for a shared operand's gradient
 * @param alpha the factor of the product
 * @param a the left operand
 * @param b the right operand
 * @param beta the factor of C's old value
 * @param c the result
 * @param outer further axes of the batch, the fastest first, each with the strides of {@link #A},
 *     {@link #B} and {@link #C}. Where that of C is 0, they are further terms. Listed operands have
 *     none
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
    Operand c,
    List<Axis> outer) {

  /** The place of each operand's stride in an {@link Axis}. */
  public static final int A = 0;

  public static final int B = 1;
  public static final int C = 2;

  /** As many as an array can have. */
  private static final int MOST_AXES = 32;

  /** Refuses negative sizes and strides, offsets past 64 bits and complex factors of real types. */
  public GemmProblem {
    if ((m | n | k | batch | terms) < 0) {
      throw new IllegalArgumentException(
          "m, n, k, batch and terms are %d, %d, %d, %d and %d; expected none to be negative"
              .formatted(m, n, k, batch, terms));
    }
    alpha = inPrecisionOf(type, "alpha", alpha);
    beta = inPrecisionOf(type, "beta", beta);
    outer = List.copyOf(outer);
    if (outer.size() > MOST_AXES - 2) {
      throw new IllegalArgumentException(
          "The batch has %d axes that do not fold; expected at most %d"
              .formatted(outer.size() + 2, MOST_AXES));
    }
    checkReach("A", a, type, m, k, batch, terms, reach(outer, A));
    checkReach("B", b, type, k, n, batch, terms, reach(outer, B));
    checkReach("C", c, type, m, n, batch, 1, reach(outer, C));
  }

  /** Creates a problem with no further axes. */
  public GemmProblem(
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
    this(type, m, n, k, batch, terms, alpha, a, b, beta, c, List.of());
  }

  /**
   * Returns this product of single matrices over a batch, whose axes may come in any order. They
   * fold into one stride where they can; the longest becomes {@link #batch}, and the longest of
   * those along which C has stride 0 becomes {@link #terms}.
   */
  public GemmProblem over(List<Axis> axes) {
    List<Axis> rest = Axis.folded(axes);
    Axis kept = takeLongest(rest, false);
    Axis summed = takeLongest(rest, true);
    rest.removeIf(axis -> kept.size() == 0 || (summed.size() == 0 && isSummed(axis)));
    return new GemmProblem(
        type,
        m,
        n,
        k,
        kept.size(),
        summed.size(),
        alpha,
        along(a, kept, summed, A),
        along(b, kept, summed, B),
        beta,
        along(c, kept, summed, C),
        rest);
  }

  /** Returns whether the products along an axis are added up. */
  public static boolean isSummed(Axis axis) {
    return axis.stride(C) == 0;
  }

  /** Returns how many matrices C has along all axes. */
  public long results() {
    long results = batch;
    for (Axis axis : outer) {
      results *= isSummed(axis) ? 1 : axis.size();
    }
    return results;
  }

  /**
   * Visits the problems with no further axes that, one after the other, do this one's work. Those
   * that go on with a sum have a beta of 1, so C is rounded after each.
   */
  public void forEachSlice(Consumer<GemmProblem> visit) {
    List<Axis> summed = outer.stream().filter(GemmProblem::isSummed).toList();
    List<Axis> kept = outer.stream().filter(axis -> !isSummed(axis)).toList();
    long bytes = type.bytes();
    Axis.walk(
        kept,
        C + 1,
        at -> {
          Scalar[] factor = {beta};
          Axis.walk(
              summed,
              C + 1,
              term -> {
                Operand left = a.at(a.address() + (at[A] + term[A]) * bytes);
                Operand right = b.at(b.address() + (at[B] + term[B]) * bytes);
                Operand result = c.at(c.address() + at[C] * bytes);
                visit.accept(
                    new GemmProblem(
                        type, m, n, k, batch, terms, alpha, left, right, factor[0], result));
                factor[0] = Scalar.ONE;
              });
        });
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
    List<Axis> swapped =
        outer.stream().map(x -> new Axis(x.size(), x.stride(B), x.stride(A), x.stride(C))).toList();
    return new GemmProblem(
        type,
        n,
        m,
        k,
        batch,
        terms,
        alpha,
        b.transposed(),
        a.transposed(),
        beta,
        c.transposed(),
        swapped);
  }

  /** Returns the same product of other operands. */
  public GemmProblem withOperands(Operand left, Operand right, Operand result) {
    return new GemmProblem(type, m, n, k, batch, terms, alpha, left, right, beta, result, outer);
  }

  /**
   * Removes and returns an empty axis of this kind or else the longest, or returns one of size 1.
   */
  private static Axis takeLongest(List<Axis> axes, boolean summed) {
    Axis best = new Axis(1, 0, 0, 0);
    for (Axis axis : axes) {
      if (isSummed(axis) == summed
          && best.size() > 0
          && (axis.size() == 0 || axis.size() > best.size())) {
        best = axis;
      }
    }
    axes.remove(best);
    return best;
  }

  private static Operand along(Operand x, Axis kept, Axis summed, int operand) {
    return new Operand(
        x.address(),
        x.rowStride(),
        x.columnStride(),
        kept.stride(operand),
        summed.stride(operand),
        x.conjugate(),
        x.indirect());
  }

  private static double reach(List<Axis> axes, int operand) {
    double elements = 0;
    for (Axis axis : axes) {
      elements += (double) axis.size() * axis.stride(operand);
    }
    return elements;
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
      String name,
      Operand x,
      ElementType type,
      long rows,
      long columns,
      long batch,
      long terms,
      double further) {
    if ((x.rowStride() | x.columnStride() | x.batchStride() | x.termStride()) < 0) {
      throw new IllegalArgumentException(name + " is " + x + "; expected no negative stride");
    }
    // In floating point, which cannot wrap. The bound leaves engines room to look ahead.
    double elements =
        further
            + (double) rows * x.rowStride()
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
