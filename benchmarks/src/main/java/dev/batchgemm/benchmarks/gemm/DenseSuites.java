package dev.batchgemm.benchmarks.gemm;

import static dev.batchgemm.kernels.ElementType.BFLOAT16;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.ElementType.HALF;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.Mkl;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Row;
import dev.batchgemm.benchmarks.report.Rows;
import dev.batchgemm.kernels.ElementType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;

/** Dense batches against other libraries and the memory limit. */
public final class DenseSuites {
  private static final List<Point> SMALL = Point.range(Point.REAL, 1, 16);
  private static final Column XSMM = Libxsmm.SPEED_UP;
  private static final Column PLAIN = Libxsmm.OVER_PLAIN;
  private static final Column MKL = Column.speedUp(Mkl.NAME);

  /** So that a size which passes the limit cannot make up for one which falls short. */
  private static final Column CAPPED =
      new Column("of limit, capped at 1", row -> Math.min(1, MemoryLimit.SHARE.of(row)), true);

  /** A, B and C together: half of the 1 MB of L2 that a current server core has at least. */
  private static final int CACHED_BYTES = 512 << 10;

  private DenseSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    List<Suite> all = new ArrayList<>(List.of(square(), avx2(), cache(), reread(), large()));
    all.addAll(List.of(complex(), complexIntel(), half()));
    all.addAll(List.of(tiny(false), tiny(true), rectangular(false), rectangular(true)));
    return all;
  }

  private static Suite square() {
    return new Suite("square", "Sizes 1 to 16, against LIBXSMM, stock ND4J and the memory limit")
        .each(SMALL, (at, race) -> nearLimit(at, race).enter(stock(at)))
        .table("size", Column.MICROS, XSMM, PLAIN, Stock.SPEED_UP, MemoryLimit.SHARE)
        .targets("%s, sizes 1 to 16", CAPPED.meanAtLeast(0.85), XSMM.eachAtLeast(0.95))
        .targets("float, sizes 1 to 16", PLAIN.in("float").meanAtLeast(1.8))
        .targets("double, sizes 1 to 16", PLAIN.in("double").meanAtLeast(1.2))
        .chart(
            "square-%s",
            "100,000 products in %s: speed as a share of the memory limit",
            "size",
            "time of c = a + b over time taken",
            MemoryLimit.SHARE.named("BatchGemm"),
            MemoryLimit.share(Libxsmm.NAME),
            MemoryLimit.share(Stock.NAME).named("stock ND4J"));
  }

  private static Contender stock(Point at) {
    return Stock.of(Operands.of(Product.square(at)).matmul(Column.OURS));
  }

  private static Suite avx2() {
    return onAvx2(new Suite("avx2", "Sizes 1 to 16, with AVX2 forced on us and on LIBXSMM"))
        .each(SMALL, DenseSuites::nearLimit)
        .table("size", Column.MICROS, XSMM, PLAIN, MemoryLimit.SHARE)
        .targets("%s, AVX2 on both sides", CAPPED.meanAtLeast(0.85), XSMM.eachAtLeast(0.95))
        .targets("float, AVX2 on both sides", XSMM.in("float").meanAtLeast(1.5));
  }

  private static Suite onAvx2(Suite suite) {
    return suite
        .property("batchgemm.cpu", "avx2")
        .needs("AVX2", () -> Ours.engine().startsWith("avx"));
  }

  private static Race nearLimit(Point at, Race race) {
    Product p = Product.square(at);
    return race.enter(Libxsmm.againstOurs(p)).enter(MemoryLimit.contenders(p));
  }

  private static Suite tiny(boolean avx2) {
    List<Product> shapes =
        Product.sample(
            64, (type, i, unused) -> Product.of(type, 1 + i / 16, 1 + i / 4 % 4, 1 + i % 4));
    String work = "shapes up to 4" + (avx2 ? ", AVX2" : "");
    return shapes("tiny", "All 64 shapes with m, n and k up to 4", shapes, avx2)
        .targets("float " + work, XSMM.in("float").meanAtLeast(3))
        .targets("double " + work, XSMM.in("double").meanAtLeast(1.5))
        .targets(work, XSMM.eachAtLeast(1));
  }

  private static Suite rectangular(boolean avx2) {
    List<Product> shapes = Product.sample(32, DenseSuites::rectangle);
    String work = "rectangular shapes" + (avx2 ? ", AVX2" : "");
    return shapes("rectangular", "A seeded sample of shapes up to 24", shapes, avx2)
        .targets(work, XSMM.meanAtLeast(1.4), XSMM.eachAtLeast(0.95));
  }

  /** Of every eight shapes, one is matrix times vector, one vector times matrix, and one a dot. */
  private static Product rectangle(ElementType type, int number, Random random) {
    int kind = number % 8;
    int m = kind == 6 || kind == 7 ? 1 : random.nextInt(1, 25);
    int n = kind == 5 || kind == 7 ? 1 : random.nextInt(1, 25);
    return Product.of(type, m, n, random.nextInt(1, 25));
  }

  private static Suite shapes(String name, String what, List<Product> shapes, boolean avx2) {
    String about = what + ", against LIBXSMM";
    return (avx2 ? onAvx2(new Suite("avx2-" + name, about + ", on AVX2")) : new Suite(name, about))
        .each(shapes, Product::point, (p, race) -> race.enter(Libxsmm.againstOurs(p)))
        .table("m×n×k", Column.MICROS, XSMM, PLAIN);
  }

  private static Suite cache() {
    Column from9 = XSMM.where(row -> Integer.parseInt(row.point()) >= 9);
    return new Suite("cache", "A batch that fits in L2, on one thread, against LIBXSMM")
        .each(
            SMALL,
            (at, race) -> {
              Product p = Product.square(at).filling(CACHED_BYTES / 3);
              race.enter(Libxsmm.contenders(p, 1))
                  .enter(Ours.batchMmul(p).under(Threads.limitedTo(1)));
            })
        .table("size", Column.MICROS, XSMM, PLAIN)
        .targets("%s in L2, one thread", XSMM.meanAtLeast(1.5))
        .targets("in L2, sizes 9 to 16", from9.eachAtLeast(0.95));
  }

  /** A store that bypassed the cache would make the reader pay. LIBXSMM's stores never do. */
  private static Suite reread() {
    Suite suite = new Suite("reread", "Multiply, then read the result, against LIBXSMM");
    for (int batch : List.of(1_000, 10_000)) {
      suite.each(
          SMALL,
          at -> at.in(batch + " " + at.series()),
          (at, race) -> {
            Product p = Product.square(at).withBatch(batch);
            Libxsmm.againstOurs(p).forEach(c -> race.enter(MemoryLimit.thenReading(c, p)));
          });
    }
    return suite.table("size", XSMM).targets("multiply, then read", XSMM.eachAtLeast(1));
  }

  private static Suite large() {
    Column ours = Column.gigaflops(Column.OURS);
    Column[] speeds = {ours.named("BatchGemm"), Column.gigaflops(Libxsmm.NAME)};
    return new Suite(
            "large", "Sizes 17 to 64 at 100 MB per operand, against LIBXSMM and each other")
        .each(
            Point.range(Point.REAL, 17, 64),
            (at, race) -> {
              Product p = Product.square(at).filling(100_000_000);
              race.enter(Libxsmm.againstOurs(p)).figure(Column.FLOPS, p.flops());
            })
        .table("size", ours.named("GFlop/s"), XSMM, PLAIN)
        .reports(
            r ->
                r.targets(
                    "sizes 17 to 64", XSMM.eachAtLeast(1), step(r.rows(), ours).eachAtMost(1.5)))
        .chart("large", "Sizes 17 to 64, 100 MB per operand", "size", "GFlop/s", speeds);
  }

  /** Returns the factor, up or down, between a size's speed and that of the size below. */
  private static Column step(Rows rows, Column speed) {
    ToDoubleFunction<Row> factor =
        row -> {
          String below = Integer.toString(Integer.parseInt(row.point()) - 1);
          double ratio = speed.of(row) / rows.of(row.series()).get(below, speed);
          return Math.max(ratio, 1 / ratio);
        };
    return new Column("step in time per flop", factor, false);
  }

  private static Suite complex() {
    return new Suite("complex", "Complex sizes 1 to 16, against MKL and the memory limit")
        .property(Mkl.KERNELS, "own")
        .each(
            Point.range(Point.COMPLEX, 1, 16),
            (at, race) -> againstMkl(at, race).enter(MemoryLimit.contenders(Product.square(at))))
        .table("size", Column.MICROS, MKL, MemoryLimit.SHARE)
        .targets("%s, sizes 1 to 16", MemoryLimit.SHARE.meanAtLeast(0.7))
        .targets("complex, sizes 1 to 16", MKL.eachAtLeast(1));
  }

  private static Suite complexIntel() {
    return new Suite("complex-intel", "The same against MKL's kernels for Intel's processors")
        .property(Mkl.KERNELS, "intel")
        .each(Point.range(Point.COMPLEX, 1, 16), DenseSuites::againstMkl)
        .table("size", MKL)
        .targets("complex, MKL on its Intel kernels", MKL.eachAtLeast(1));
  }

  private static Race againstMkl(Point at, Race race) {
    return race.enter(Ours.batchMmul(Product.square(at)), Blas.mkl(Product.square(at)));
  }

  private static Suite half() {
    Column slowdown = Column.ratio("time over float", Column.OURS, "float");
    return new Suite("half", "Half and bfloat16, sizes 1 to 16, against float")
        .each(
            Point.range(List.of(HALF, BFLOAT16), 1, 16),
            (at, race) ->
                race.enter(Ours.batchMmul(Product.square(at)))
                    .enter(
                        Ours.batchMmul(Product.square(Point.of(FLOAT, at.size()))).named("float")))
        .table("size", Column.MICROS, slowdown)
        .targets("half and bfloat16", slowdown.eachAtMost(1.5));
  }
}
