package dev.batchgemm.benchmarks.suites;

import static dev.batchgemm.benchmarks.Selection.label;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;

import com.google.auto.service.AutoService;
import dev.batchgemm.benchmarks.Selection;
import dev.batchgemm.benchmarks.Suite;
import dev.batchgemm.benchmarks.Trial;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Rows;
import dev.batchgemm.benchmarks.report.Target;
import dev.batchgemm.benchmarks.work.Operands;
import dev.batchgemm.benchmarks.work.Product;
import dev.batchgemm.kernels.ElementType;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.factory.Nd4j;

/** Looks for a shape that the drop-in makes slower. */
@AutoService(Suite.class)
public final class AnyShapeSuite implements Suite {
  private static final int[] BATCHES = {1, 8, 512};
  private static final int[] INTERLEAVED_BATCHES = {3, 8, 512};

  /** Leaves out the large batches of large matrices, which tell nothing new and take long. */
  private static final double MOST_FLOPS = 2.5e9;

  private static final String INTO = "into";
  private static final String NEW = "new";

  @Override
  public String name() {
    return "any-shape";
  }

  @Override
  public String description() {
    return "Unchanged Nd4j.matmul from a batch of 1 to matrices of 512, against stock";
  }

  @Override
  public List<Trial> trials(Selection selection) {
    List<Trial> trials = new ArrayList<>();
    for (ElementType type : selection.types(FLOAT, DOUBLE)) {
      for (int size : selection.sizes(1, 4, 16, 33, 64, 100, 200, 512)) {
        IntStream.of(BATCHES)
            .forEach(batch -> add(trials, Product.square(type, size).withBatch(batch)));
        for (int batch : INTERLEAVED_BATCHES) {
          Product p = Product.square(type, size).withBatch(batch);
          add(
              trials,
              p,
              ", order f",
              x -> new Operands(p, x.a().dup('f'), x.b().dup('f'), x.c().dup('f')));
        }
        Product eight = Product.square(type, size).withBatch(8);
        add(
            trials,
            eight,
            ", A transposed",
            x -> new Operands(eight, x.a().permute(0, 2, 1), x.b(), x.c()));
      }
      if (selection.has(512)) {
        Stream.of(
                Product.of(type, 512, 1, 512),
                Product.of(type, 1, 512, 512),
                Product.of(type, 512, 512, 2),
                Product.of(type, 4, 4, 512))
            .forEach(thin -> add(trials, thin.withBatch(8)));
      }
    }
    return trials;
  }

  private static void add(List<Trial> trials, Product p) {
    add(trials, p, "", UnaryOperator.identity());
  }

  private static void add(
      List<Trial> trials, Product p, String layout, UnaryOperator<Operands> arrange) {
    if (p.flops() <= MOST_FLOPS) {
      String point = "%d of %d×%d×%d".formatted(p.batch(), p.m(), p.n(), p.k()) + layout;
      // Only the first point has cold code.
      boolean first = trials.isEmpty();
      trials.add(
          new Trial(
              label(p.type()),
              point,
              race -> {
                List<Contender> field = field(arrange.apply(Operands.of(p)));
                return first ? race.timeWarm(field) : race.time(field);
              }));
    }
  }

  private static List<Contender> field(Operands x) {
    Contender into = x.contender(INTO, () -> Nd4j.matmul(x.a(), x.b(), x.c()));
    Contender allocating = x.allocating(NEW, Nd4j::matmul);
    return List.of(
        into,
        allocating,
        Stock.of(into).named(stock(INTO)),
        Stock.of(allocating).named(stock(NEW)));
  }

  private static String stock(String call) {
    return Stock.NAME + "/" + call;
  }

  @Override
  public void report(Rows rows, Report report) {
    Column into = Column.ratio("given result × stock", stock(INTO), INTO);
    Column allocating = Column.ratio("new result × stock", stock(NEW), NEW);
    report.table("batch of m×n×k", rows, into, allocating);
    report.target(Target.eachAtLeast("any shape", rows, into, 1 - Race.NOISE));
    report.target(Target.eachAtLeast("any shape", rows, allocating, 1 - Race.NOISE));
  }
}
