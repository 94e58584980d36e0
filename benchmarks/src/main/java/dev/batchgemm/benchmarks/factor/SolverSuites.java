package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.benchmarks.factor.Systems.Work;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.peers.Mkl;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Row;
import dev.batchgemm.examples.kalman.Filters;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** The solvers against other libraries, against stock ND4J, and in two whole jobs. */
public final class SolverSuites {
  private static final int BATCH = 100_000;

  /** Stock ND4J takes the same time for each matrix, and up to a minute for the whole batch. */
  private static final int STOCK_ENTRIES = 20_000;

  /** Where the stock ops are timed. */
  static final List<Point> STOCK_POINTS =
      Stream.concat(
              Point.sizes(List.of(FLOAT), 2, 3, 8, 16).stream(),
              Point.sizes(List.of(DOUBLE), 4, 16).stream())
          .toList();

  /** Long enough for a job to reuse the memory of the results that it has dropped. */
  private static final int JOB_MILLIS = 400;

  /** Untimed runs of a job, during which the heap and the pile of dropped results still grow. */
  private static final int LEAD_IN = 200;

  private static final String LOOPS = "Java loops";
  private static final Column BEST = new Column("× the better", SolverSuites::overBest, true);
  private static final List<String> OPS =
      List.of(
          "solve",
          "triangular_solve",
          "matrix_inverse",
          "matrix_determinant",
          "log_matrix_determinant",
          "logdet",
          "cholesky",
          "lu");

  /** Stock takes 5 to 30 s for one matrix of 512. */
  private static final List<String> SLOWEST_OPS = OPS.subList(2, 7);

  private static final int BOUNDING_SIZE = 128;

  /** One for both suites of ops, so that it runs once. */
  private static final Supplier<List<Contender>> TINY_CALLS = SolverSuites::tinyCalls;

  private SolverSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    List<Suite> all = new ArrayList<>(List.of(stock(), stockCorners(), jobs()));
    for (Work work : Work.values()) {
      all.add(peers(work));
    }
    return all;
  }

  private static Suite peers(Work work) {
    String name = work.name().toLowerCase(Locale.ROOT);
    return new Suite("solvers-" + name, "100,000 matrices, against Eigen and MKL: " + name)
        .property(Mkl.KERNELS, "intel")
        .warmedBy(() -> List.of(ours(Systems.of(work, DataType.FLOAT, 3, 8))))
        .each(
            Point.sizes(Point.REAL, EigenSolvers.SIZES),
            (at, race) -> {
              Systems s = Systems.of(work, Point.dataType(at.type()), at.size(), BATCH);
              race.enter(ours(s));
              if (race.wants(EigenSolvers.NAME)) {
                race.enter(EigenSolvers.contender(s));
              }
              if (race.wants(Mkl.NAME)) {
                race.enter(MklSolvers.contender(s));
              }
            })
        .table(
            "size",
            Column.MICROS,
            Column.speedUp(EigenSolvers.NAME),
            Column.speedUp(Mkl.NAME),
            BEST)
        .chart(
            "solvers-" + name,
            "100,000 matrices: " + name + ", against the faster of Eigen and MKL",
            "size",
            "times as fast",
            BEST)
        .targets(name + ", %s", BEST.meanAtLeast(2.5), BEST.eachAtLeast(1));
  }

  private static Contender ours(Systems s) {
    return s.checked(Contender.of(Column.OURS, s::runOurs));
  }

  private static double overBest(Row row) {
    return DoubleStream.of(row.get(EigenSolvers.NAME), row.get(Mkl.NAME))
            .filter(Double::isFinite)
            .min()
            .orElse(Double.NaN)
        / row.get(Column.OURS);
  }

  private static Suite stock() {
    Column ratio = new Column("× stock", row -> Stock.SPEED_UP.of(row) * row.get("scale"), true);
    Suite suite =
        new Suite("solvers-stock", "ND4J's ops on 100,000 matrices; stock is timed on fewer");
    for (Point point : STOCK_POINTS) {
      int fewer = STOCK_ENTRIES / point.size() / point.size();
      eachOp(
          suite,
          point.named(point.series() + ", " + point.size()),
          (op, race) ->
              race.figure("scale", (double) BATCH / fewer)
                  .enter(call(op, point, BATCH), Stock.of(call(op, point, fewer))));
    }
    return suite.table("matrices", ratio).targets("%s", ratio.meanAtLeast(100));
  }

  private static Suite stockCorners() {
    Suite suite =
        new Suite("solvers-corners", "ND4J's ops on one small matrix, and a few large ones");
    for (int[] corner : new int[][] {{1, 2}, {1, 16}, {1, 64}, {1, 65}, {2, 512}}) {
      Point point = Point.of(FLOAT, corner[1]).named(corner[0] + " of " + corner[1]);
      eachOp(
          suite,
          point,
          (op, race) -> {
            boolean isBound = corner[1] > BOUNDING_SIZE && SLOWEST_OPS.contains(op);
            Contender stock = isBound ? bounding(op) : call(op, point, corner[0]);
            race.enter(call(op, point, corner[0]), Stock.of(stock));
          });
    }
    String bound =
        "At size 512, the figures of %s are lower bounds: stock takes up to a minute there, so it"
            + " is timed on one matrix of %d, and not scaled.";
    return suite
        .table("matrices", Stock.SPEED_UP)
        .reports(
            report -> report.text(bound.formatted(String.join(", ", SLOWEST_OPS), BOUNDING_SIZE)))
        .targets("%s", Stock.SPEED_UP.eachAtLeast(0.9));
  }

  /** Has a matrix of its own, as the pool holds the larger ones. */
  private static Contender bounding(String op) {
    return call(op, Systems.of(Work.CHOLESKY, DataType.FLOAT, BOUNDING_SIZE, 1).a().dup());
  }

  private static List<Contender> tinyCalls() {
    List<Runnable> calls = OPS.stream().map(op -> call(op, Point.of(FLOAT, 2), 1).work()).toList();
    Contender all = Contender.of(Column.OURS, () -> calls.forEach(Runnable::run));
    return List.of(all, Stock.of(all));
  }

  private static void eachOp(Suite suite, Point point, BiConsumer<String, Race> entries) {
    suite.warmedBy(TINY_CALLS);
    suite.each(OPS, point::in, entries);
  }

  /** The matrices are positive definite, which every op takes. */
  private static Contender call(String op, Point at, int batch) {
    Systems s = Systems.of(Work.CHOLESKY, Point.dataType(at.type()), at.size(), batch);
    return op.endsWith("solve") ? call(op, s.a(), s.b()) : call(op, s.a());
  }

  private static Contender call(String op, INDArray... inputs) {
    return Contender.of(
        Column.OURS,
        () -> {
          for (INDArray result : Nd4j.exec(DynamicCustomOp.builder(op).addInputs(inputs).build())) {
            result.close();
          }
        });
  }

  private static Suite jobs() {
    Column overLoops = Column.speedUp(LOOPS);
    return new Suite("solvers-jobs", "Whole jobs in ND4J's own calls, in double")
        .warmedBy(
            () ->
                List.of(
                    kalman(8).get(0),
                    kalman(8).get(2),
                    hexahedra(8).get(0).named("hexahedra"),
                    hexahedra(8).get(2).named("their loops")))
        .at(
            Point.of(DOUBLE, 6).named("40,000 Kalman filters"),
            race -> sustain(race, kalman(40_000)))
        .at(Point.of(DOUBLE, 8).named("5,000 hexahedra"), race -> sustain(race, hexahedra(5_000)))
        .table("job", Column.MICROS, Stock.SPEED_UP, overLoops)
        .reports(report -> report.text("Ours and the loops first run " + LEAD_IN + " times."))
        .targets("whole jobs", Stock.SPEED_UP.eachAtLeast(30), overLoops.eachAtLeast(1));
  }

  private static void sustain(Race race, List<Contender> job) {
    job.stream().filter(way -> !way.name().equals(Stock.NAME)).forEach(way -> way.repeat(LEAD_IN));
    race.roundsOf(JOB_MILLIS).enter(job);
  }

  private static List<Contender> kalman(int count) {
    Filters filters = new Filters(count);
    return job(filters::updateByNd4j, filters::updateByLoops, filters::difference);
  }

  private static List<Contender> hexahedra(int count) {
    Hexahedra mesh = new Hexahedra(count);
    return job(mesh::computeByNd4j, mesh::computeByLoops, mesh::difference);
  }

  private static List<Contender> job(Runnable calls, Runnable loops, DoubleSupplier difference) {
    Contender ours =
        Contender.of(Column.OURS, calls)
            .checkedBy(
                once -> {
                  once.run();
                  loops.run();
                  if (!(difference.getAsDouble() < 1e-10)) {
                    throw new IllegalStateException("the calls and the loops disagree");
                  }
                });
    return List.of(ours, Stock.of(ours), Contender.of(LOOPS, loops));
  }
}
