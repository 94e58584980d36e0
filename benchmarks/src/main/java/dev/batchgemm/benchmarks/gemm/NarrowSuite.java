package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.backend.internal.handlers.gemm.NarrowProducts;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.kernels.ElementType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A seeded sample of the stock 2-D products that are taken over. It sets {@link NarrowProducts}.
 */
public final class NarrowSuite {
  /** How many cases are drawn in each type. */
  private static final int CASES = 40;

  private static final int LONGEST = 1 << 17;
  private static final long MOST_ENTRIES = 1 << 22;

  private NarrowSuite() {}

  private record Case(Product product, Layout layout) {
    Point point() {
      return product.point().named(product.point().name() + ", " + layout);
    }
  }

  /** Returns the suite. */
  public static Suite suite() {
    return new Suite("shapes-narrow", "The 2-D products that are taken over, against stock")
        .each(
            sample(),
            Case::point,
            (c, race) -> {
              Contender matmul = Operands.of(c.product, c.layout).matmul(Column.OURS);
              race.enter(matmul, Stock.of(matmul));
            })
        .table("m×n×k", Column.MICROS, Stock.SPEED_UP)
        .targets("2-D products that are taken over", Stock.SPEED_UP.eachAtLeast(1.5));
  }

  private static List<Case> sample() {
    List<Case> cases = new ArrayList<>();
    Random random = Suite.seeded();
    for (ElementType type : Point.REAL) {
      for (int end = cases.size() + CASES; cases.size() < end; ) {
        int m = side(random);
        int n = side(random);
        int k = side(random);
        long entries = (long) m * n + ((long) m + n) * k;
        if (entries <= MOST_ENTRIES && NarrowProducts.pays(Point.dataType(type), m, n, k)) {
          String[] orders = {order(random), order(random), order(random)};
          if (!NarrowProducts.hasManyLongRuns(m, n, orders[2].equals("rc"))) {
            Layout layout = Layout.of(orders[0], orders[1], orders[2]);
            cases.add(new Case(Product.of(type, m, n, k).withBatch(1), layout));
          }
        }
      }
    }
    return cases;
  }

  /** Returns a size whose logarithm is uniform. */
  private static int side(Random random) {
    return (int) Math.pow(LONGEST, random.nextDouble());
  }

  private static String order(Random random) {
    return random.nextBoolean() ? "rc" : "cr";
  }
}
