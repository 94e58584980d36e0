package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.backend.internal.handlers.gemm.NarrowProducts;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.kernels.ElementType;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The shapes and layouts of real programs, as seeded samples. A case's twin is as many row-major
 * products of the same size at rank 3.
 */
public final class ShapeSuites {
  private static final Column OVER_TWIN = Column.ratio("time over twin", Column.OURS, "twin");

  /** How many cases a suite draws, in each type. */
  private static final int CASES = 24;

  private static final int NARROW_CASES = 40;

  /** With the most entries in all three operands, the bounds of a narrow product. */
  private static final int LONGEST_SIDE = 1 << 17;

  private static final long MOST_ENTRIES = 1 << 22;

  private ShapeSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    return List.of(
        twins("broadcast", "Broadcasts over two or three batch axes", 1.5, ShapeSuites::broadcast),
        twins("permuted", "Permuted views whose rows are contiguous", 2, ShapeSuites::permuted),
        twins("orders", "Mixed orders, and the batch in the middle", 3, ShapeSuites::orders),
        large(),
        tall(),
        narrow());
  }

  private static Suite twins(String name, String work, double most, Product.Draw family) {
    return new Suite("shapes-" + name, work + ", against their dense twins")
        .each(
            Product.sample(CASES, family),
            p -> p.point(p.layout()),
            (p, race) ->
                race.enter(Ours.batchMmul(p), Ours.batchMmul(p.in(Layout.DENSE)).named("twin")))
        .table("m×n×k, axes of A, B and C", Column.MICROS, OVER_TWIN)
        .targets(work.toLowerCase(Locale.ROOT), OVER_TWIN.eachAtMost(most));
  }

  /** Returns square matrices, or matrices times vectors, in about the reference batch. */
  private static Product small(ElementType type, int size, int columns, Layout layout) {
    int inner = layout.q() * layout.s();
    int batch = Product.REFERENCE_BATCH / inner * inner;
    return Product.of(type, size, columns, size).withBatch(batch).in(layout);
  }

  /** Every third case has vectors, and every other one three axes. */
  private static Product broadcast(ElementType type, int number, Random random) {
    String axes = number % 2 == 0 ? "pqrc" : "pqsrc";
    char[][] words = {axes.toCharArray(), axes.toCharArray()};
    int surely = random.nextInt(axes.length() - 2);
    for (int axis = 0; axis < axes.length() - 2; axis++) {
      int sharing = random.nextInt(axis == surely ? 2 : 3);
      if (sharing < 2) {
        words[sharing][axis] = Character.toUpperCase(axes.charAt(axis));
      }
    }
    Layout layout =
        Layout.of(new String(words[0]), new String(words[1]), axes)
            .withAxes(innerAxis(random), number % 2 == 0 ? 1 : random.nextInt(2, 17));
    int size = random.nextInt(2, 17);
    return small(type, size, number % 3 == 0 ? 1 : size, layout);
  }

  /** Every third case has all its operands as attention's heads are. */
  private static Product permuted(ElementType type, int number, Random random) {
    Layout layout = number % 3 == 0 ? Layout.HEADS : mixed(random, "pqrc", "prqc", "qprc");
    int size = random.nextInt(2, 17);
    return small(type, size, size, layout.withAxes(innerAxis(random), 1));
  }

  /** Each of the seven mixes of orders c and f comes twice, and then any order of the axes. */
  private static Product orders(ElementType type, int number, Random random) {
    IntFunction<String> order = bit -> ((number % 7 + 1) & bit) == 0 ? "prc" : "crp";
    Layout layout =
        number < 14
            ? Layout.of(order.apply(4), order.apply(2), order.apply(1))
            : mixed(random, "prc", "crp", "rpc", "cpr", "pcr", "rcp");
    int size = random.nextInt(2, 17);
    return small(type, size, size, layout);
  }

  /** Returns a word for each operand; one at least is not the first. */
  private static Layout mixed(Random random, String... words) {
    int n = words.length;
    int mix = random.nextInt(1, n * n * n);
    return Layout.of(words[mix % n], words[mix / n % n], words[mix / n / n]);
  }

  /** A few heads or quadrature points or, for all pairs, the root of the batch. */
  private static int innerAxis(Random random) {
    return pick(random, 2, 3, 4, 8, 12, 16, 27, 316);
  }

  private static int pick(Random random, int... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private static Suite large() {
    String work = "few large matrices, or few rows and a shared B";
    List<Product> cases = Product.sample(CASES, ShapeSuites::fewAndLarge);
    return new Suite("shapes-large", "The products of " + work + ", against stock")
        .each(cases, ShapeSuites::counted, ShapeSuites::enterStock)
        .table("batch of m×n×k", Column.MICROS, Stock.SPEED_UP)
        .targets(work, Stock.SPEED_UP.eachAtLeast(0.9));
  }

  private static Product fewAndLarge(ElementType type, int number, Random random) {
    if (number % 2 == 0) {
      int[] side = random.ints(3, 96, 641).toArray();
      return Product.of(type, side[0], side[1], side[2]).withBatch(random.nextInt(1, 9));
    }
    int n = pick(random, 256, 768, 1000, 3072);
    Product p = Product.of(type, pick(random, 1, 1, 2, 4, 8), n, pick(random, 256, 768, 1000));
    return p.withBatch(pick(random, 4, 8, 32, 64)).in(Layout.of("prc", "rc", "prc"));
  }

  private static Point counted(Product p) {
    String shape = p.batch() + " of " + p.point().name();
    return p.point().named(shape + (p.layout().equals(Layout.DENSE) ? "" : ", shared B"));
  }

  /** Stock has a 2-D op and a BLAS, which get joined rows if B is shared; else a batched op too. */
  private static void enterStock(Product p, Race race) {
    Operands x = Operands.of(p);
    long rows = (long) p.batch() * p.m();
    List<Operands> flat =
        x.b().rank() == 2
            ? List.of(
                new Operands(p, x.a().reshape(rows, p.k()), x.b(), x.c().reshape(rows, p.n())))
            : IntStream.range(0, p.batch())
                .mapToObj(i -> new Operands(p, x.a().slice(i), x.b().slice(i), x.c().slice(i)))
                .toList();
    // ND4J's BLAS copies whatever is not in order f, so it gets the transposed product.
    List<Operands> turned =
        flat.stream()
            .map(y -> new Operands(p, y.b().transpose(), y.a().transpose(), y.c().transpose()))
            .toList();
    Consumer<Operands> blas =
        y -> Nd4j.getBlasWrapper().level3().gemm('f', 'N', 'N', 1, y.a(), y.b(), 0, y.c());
    Runnable op = () -> flat.forEach(y -> Nd4j.matmul(y.a(), y.b(), y.c()));
    race.enter(Ours.batchMmul(x), Stock.of(x.contender("2-D", op)));
    race.enter(Stock.of(x.contender("BLAS", () -> turned.forEach(blas))));
    if (x.b().rank() == 3) {
      race.enter(Stock.of(x.matmul("batched")));
    }
  }

  private static Suite tall() {
    return new Suite("shapes-tall", "Unchanged mmul of [1000000, n] by [n, n], against stock")
        .each(
            Point.range(Point.REAL, 2, 16),
            (at, race) -> {
              Product p = Product.of(at.type(), 1_000_000, at.size(), at.size()).withBatch(1);
              Operands x = Operands.of(p.in(Layout.of("rc", "rc", "rc")));
              race.enter(Stock.against(x.allocating(Column.OURS, INDArray::mmul)));
            })
        .table("n", Column.MICROS, Stock.SPEED_UP)
        .targets("%s [1000000, n] × [n, n] by mmul", Stock.SPEED_UP.meanAtLeast(5));
  }

  /** Sets the limits of {@link NarrowProducts}. */
  private static Suite narrow() {
    // One source serves both types, so that they get different shapes.
    Random random = Suite.seeded();
    return new Suite("shapes-narrow", "The 2-D products that are taken over, against stock")
        .each(
            Product.sample(NARROW_CASES, (type, number, unused) -> takenOver(type, random)),
            p -> p.point(p.layout()),
            (p, race) -> race.enter(Stock.against(Operands.of(p).matmul(Column.OURS))))
        .table("m×n×k", Column.MICROS, Stock.SPEED_UP)
        .targets("2-D products that are taken over", Stock.SPEED_UP.eachAtLeast(1.5));
  }

  private static Product takenOver(ElementType type, Random random) {
    IntSupplier logUniform = () -> (int) Math.pow(LONGEST_SIDE, random.nextDouble());
    Supplier<String> order = () -> random.nextBoolean() ? "rc" : "cr";
    while (true) {
      int m = logUniform.getAsInt();
      int n = logUniform.getAsInt();
      int k = logUniform.getAsInt();
      long entries = (long) m * n + ((long) m + n) * k;
      if (entries <= MOST_ENTRIES && NarrowProducts.pays(Point.dataType(type), m, n, k)) {
        Layout layout = Layout.of(order.get(), order.get(), order.get());
        if (!NarrowProducts.hasManyLongRuns(m, n, layout.c().equals("rc"))) {
          return Product.of(type, m, n, k).withBatch(1).in(layout);
        }
      }
    }
  }
}
