package dev.batchgemm.benchmarks.gemm;

import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Usage;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Row;
import dev.batchgemm.ops.BatchGemm;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.math.IEEE754rUtils;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.transforms.strict.Tanh;
import org.nd4j.linalg.factory.Nd4j;

/** What a program gains and pays without a changed line, against stock ND4J. */
public final class DropInSuites {
  private static final Point TINY = Point.of(FLOAT, 4);
  private static final String INTO = "matmul(a, b, c)";
  private static final String NEW = "matmul(a, b)";
  private static final String BATCH_MMUL = "batchMmul(a, b)";

  /** Leaves out the large batches of large matrices, which tell nothing new and take long. */
  private static final double MOST_FLOPS = 2.5e9;

  private DropInSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    return List.of(dropIn(), anyShape(), latency(), untouched(), memory());
  }

  private static Suite dropIn() {
    Column into = overStock(INTO, INTO);
    Column matmul = overStock(NEW, NEW);
    Column batchMmul = overStock(BATCH_MMUL, NEW);
    return new Suite("drop-in", "Unchanged Nd4j.matmul and the calls that allocate, against stock")
        .each(
            Point.range(List.of(FLOAT), 1, 16),
            (at, race) -> {
              Operands x = Operands.of(Product.square(at));
              race.enter(field(x)).enter(x.allocating(BATCH_MMUL, BatchGemm::batchMmul));
            })
        .table("size", into, matmul, batchMmul)
        .targets("unchanged call, given result", into.meanAtLeast(100))
        .targets("unchanged call, new result", matmul.meanAtLeast(25))
        .targets("our call, new result", batchMmul.meanAtLeast(25));
  }

  private static List<Contender> field(Operands x) {
    Contender allocating = x.allocating(NEW, Nd4j::matmul);
    return List.of(x.matmul(INTO), allocating, Stock.of(x.matmul(INTO)), Stock.of(allocating));
  }

  private static Column overStock(String ours, String stock) {
    return Column.ratio(ours + " × stock", Stock.NAME + "/" + stock, ours);
  }

  /** Looks for a shape that the drop-in makes slower. */
  private static Suite anyShape() {
    Suite suite =
        new Suite("any-shape", "Nd4j.matmul from a batch of 1 to size 512, against stock");
    Layout transposed = Layout.of("pcr", "prc", "prc");
    for (Point at : Point.sizes(Point.REAL, 1, 4, 16, 33, 64, 100, 200, 512)) {
      Product square = Product.square(at);
      add(suite, square, "", Operands::of, 1, 8, 512);
      add(suite, square, ", order f", p -> Operands.of(p).dup('f'), 3, 8, 512);
      add(suite, square.in(transposed), ", A transposed", Operands::of, 8);
      if (at.size() == 512) {
        for (int[] side : new int[][] {{512, 1, 512}, {1, 512, 512}, {512, 512, 2}, {4, 4, 512}}) {
          add(suite, Product.of(at.type(), side[0], side[1], side[2]), "", Operands::of, 8);
        }
      }
    }
    Column into = overStock(INTO, INTO).named("given result × stock");
    Column allocating = overStock(NEW, NEW).named("new result × stock");
    double least = 1 - Race.NOISE;
    return suite
        .warmedBy(() -> field(Operands.of(Product.square(TINY).withBatch(2))))
        .table("batch of m×n×k", into, allocating)
        .targets("any shape", into.eachAtLeast(least), allocating.eachAtLeast(least));
  }

  private static void add(
      Suite suite, Product shape, String how, Function<Product, Operands> arrange, int... batches) {
    suite.each(
        IntStream.of(batches)
            .mapToObj(shape::withBatch)
            .filter(p -> p.flops() <= MOST_FLOPS)
            .toList(),
        p -> p.point().named(p.batch() + " of " + p.point().name() + how),
        (p, race) -> race.enter(field(arrange.apply(p))));
  }

  private static Suite latency() {
    // Unlike Math.max, this passes over the NaN of an absent stock.
    ToDoubleFunction<Row> share =
        row -> row.get(Column.OURS) / IEEE754rUtils.max(row.get(Stock.NAME) / 10, 1e-6);
    Column allowance = new Column("time over 1 µs or a tenth of stock's", share, false);
    return new Suite("latency", "One call on one matrix of size 4, into a given result")
        .at(
            TINY,
            race -> {
              Operands x = Operands.of(Product.square(TINY).withBatch(1)).dup('c');
              race.enter(Ours.batchMmul(x), Stock.of(x.matmul(Column.OURS))).warmUp();
            })
        .table("size", Column.MICROS, Column.micros(Stock.NAME))
        .targets("one call, batch 1", allowance.eachAtMost(1));
  }

  /** The price of our executioner for all other ops. Tiny arrays show it at its largest. */
  private static Suite untouched() {
    Column slowdown = Column.ratio("time over stock", Column.OURS, Stock.NAME);
    return new Suite("untouched", "Small ops that BatchGemm does not take over, against stock")
        .at(TINY.named("add"), race -> inPairs(race, (a, c) -> a.add(a, c)))
        .at(TINY.named("tanh"), race -> inPairs(race, (a, c) -> Nd4j.exec(new Tanh(a, c))))
        .at(TINY.named("sum"), race -> inPairs(race, (a, c) -> a.sumNumber()))
        .at(TINY.named("rank-2 matmul"), race -> inPairs(race, (a, c) -> Nd4j.matmul(a, a, c)))
        .table("op on 4×4", Column.micros(Stock.NAME), slowdown)
        .targets("ops not taken over", slowdown.eachAtMost(1.02));
  }

  /** The machine drifts by more than 2% within a race, so the median of short pairs counts. */
  private static void inPairs(Race race, BiConsumer<INDArray, INDArray> op) {
    INDArray a = Nd4j.rand(DataType.FLOAT, 4, 4);
    INDArray c = a.dup();
    List<Contender> sides = Stock.against(Contender.of(Column.OURS, () -> op.accept(a, c)));
    race.enter(sides).warmUp();
    if (race.wants(Stock.NAME)) {
      double[][] pairs = new double[race.isQuick() ? 501 : 2001][2];
      for (int turn = 0; turn < 2 * pairs.length; turn++) {
        int side = (turn + 1) / 2 % 2;
        pairs[turn / 2][side] = sides.get(side).repeat(50);
      }
      Arrays.sort(pairs, Comparator.comparingDouble(pair -> pair[0] / pair[1]));
      race.figure(Column.OURS, pairs[pairs.length / 2][0]);
      race.figure(Stock.NAME, pairs[pairs.length / 2][1]);
    }
  }

  /** Results that nobody closes must still be freed. No other suite may have left memory. */
  private static Suite memory() {
    Column first = Column.figure("peak in first half, MB");
    Column second = Column.figure("peak in second half, MB");
    Column dropped = Column.figure("dropped, MB");
    Column growth =
        Column.ratio("second half's peak over the first's", second.heading(), first.heading());
    BiConsumer<Race, BinaryOperator<INDArray>> drop =
        (race, multiply) -> {
          Operands x = Operands.of(Product.square(TINY));
          long[] entries = new long[1];
          Contender call =
              Contender.of(Column.OURS, () -> entries[0] += multiply.apply(x.a(), x.b()).length());
          for (Column half : List.of(first, second)) {
            race.figure(half.heading(), Usage.peakResidentBytes(() -> call.repeat(5_000)) * 1e-6);
          }
          race.figure(dropped.heading(), 1e-6 * Float.BYTES * (double) entries[0]);
        };
    return new Suite("memory", "Resident memory over 10,000 calls whose results are not closed")
        .property("benchmarks.alone", "memory")
        .at(TINY.named(NEW), race -> drop.accept(race, Nd4j::matmul))
        .at(TINY.named(BATCH_MMUL), race -> drop.accept(race, BatchGemm::batchMmul))
        .table("call", dropped, first, second)
        .targets("10,000 dropped results", growth.eachAtMost(1 + Race.NOISE));
  }
}
