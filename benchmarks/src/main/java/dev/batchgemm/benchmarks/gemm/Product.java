package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;

/**
 * A batched product, without its memory: {@code C = alpha * opA(A) * opB(B) + beta * C}.
 *
 * @param type the type of every entry
 * @param m the rows of C
 * @param n the columns of C
 * @param k the length of each sum
 * @param batch how many matrices C has
 * @param options the ops and the factors
 * @param layout how its operands will lie
 */
public record Product(
    ElementType type, int m, int n, int k, int batch, GemmOptions options, Layout layout) {
  /** The batch size that the paper and the targets refer to. */
  public static final int REFERENCE_BATCH = 100_000;

  /** Draws the product with this number in a sample. */
  interface Draw {
    Product draw(ElementType type, int number, Random random);
  }

  /** Returns the plain, dense product of this shape, at the reference batch size. */
  public static Product of(ElementType type, int m, int n, int k) {
    GemmOptions plain = type.isComplex() ? GemmOptions.DEFAULT.complex() : GemmOptions.DEFAULT;
    return new Product(type, m, n, k, REFERENCE_BATCH, plain, Layout.DENSE);
  }

  /** Returns the plain product of a point's square matrices, at the reference batch size. */
  public static Product square(Point at) {
    return of(at.type(), at.size(), at.size(), at.size());
  }

  /** Returns a seeded sample of so many different products in each real type. */
  static List<Product> sample(int count, Draw source) {
    Set<Product> products = new LinkedHashSet<>();
    for (ElementType type : Point.REAL) {
      Random random = Suite.seeded();
      for (int end = products.size() + count; products.size() < end; ) {
        products.add(source.draw(type, products.size() % count, random));
      }
    }
    return List.copyOf(products);
  }

  /** Returns the point of this shape, which counts as its longest side. */
  public Point point() {
    return Point.of(type, Math.max(m, Math.max(n, k))).named(m + "×" + n + "×" + k);
  }

  /** Returns that point, with a remark after its name. */
  Point point(Object remark) {
    return point().named(point().name() + ", " + remark);
  }

  /** Returns this product with as many matrices as give C so many bytes. */
  public Product filling(int bytes) {
    return withBatch(bytes / (m * n * type.bytes()));
  }

  /** Returns this product at another batch size. */
  public Product withBatch(int count) {
    return new Product(type, m, n, k, count, options, layout);
  }

  Product in(Layout newLayout) {
    return new Product(type, m, n, k, batch, options, newLayout);
  }

  /** Returns this product with other ops. */
  public Product withOps(Op left, Op right) {
    return new Product(type, m, n, k, batch, options.withOps(left, right), layout);
  }

  /** Returns this product under each op combination that its type tells apart. */
  public List<Product> underAllOps() {
    List<Op> ops = type.isComplex() ? List.of(Op.values()) : List.of(Op.N, Op.T);
    return ops.stream().flatMap(left -> ops.stream().map(right -> withOps(left, right))).toList();
  }

  /** Returns the letters of both ops, such as {@code NT}. */
  public String ops() {
    return options.opA().name() + options.opB().name();
  }

  /** Returns this product with factors that no kernel has a short cut for. C stays bounded. */
  public Product withGeneralFactors() {
    double imaginary = type.isComplex() ? 0.25 : 0;
    GemmOptions general =
        options.withAlpha(new Scalar(0.75, imaginary)).withBeta(new Scalar(0.5, -imaginary));
    return new Product(type, m, n, k, batch, general, layout);
  }

  /**
   * Returns the paper's count of operations: 2mnk for each real product, 8mnk for a complex one.
   */
  public double flops() {
    return (type.isComplex() ? 8.0 : 2.0) * m * n * k * batch;
  }
}
