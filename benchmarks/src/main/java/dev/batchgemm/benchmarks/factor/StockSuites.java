package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.benchmarks.factor.DecompositionSuites.check;
import static dev.batchgemm.benchmarks.factor.DecompositionSuites.last;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.benchmarks.factor.Systems.Work;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** ND4J's own solvers and decompositions, with and without BatchGemm. */
public final class StockSuites {
  private static final int BATCH = 100_000;
  private static final List<Point> POINTS =
      Stream.concat(
              Point.sizes(List.of(FLOAT), 2, 3, 8, 16).stream(),
              Point.sizes(List.of(DOUBLE), 4, 16).stream())
          .toList();
  private static final List<String> DECOMPOSITIONS = List.of("svd", "qr", "lstsq");
  private static final List<String> SOLVERS =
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
  private static final List<String> SLOWEST = SOLVERS.subList(2, 7);

  private static final int BOUNDING_SIZE = 128;

  /** Makes the contender that runs an op on a batch of a point's matrices. */
  private interface Call {
    Contender of(String op, Point at, int batch);
  }

  private StockSuites() {}

  /** Returns the suites. Two that share a warm-up run it once. */
  public static List<Suite> all() {
    Supplier<List<Contender>> solvers = StockSuites::tinySolvers;
    Supplier<List<Contender>> decompositions = StockSuites::tinyDecompositions;
    return List.of(
        batches("solvers", SOLVERS, StockSuites::solver, 20_000).warmedBy(solvers),
        solverCorners().warmedBy(solvers),
        batches("decompositions", DECOMPOSITIONS, StockSuites::decomposition, 1_000)
            .warmedBy(decompositions),
        decompositionCorners().warmedBy(decompositions));
  }

  /** Stock takes the same time for each matrix, and up to a minute for the whole batch. */
  private static Suite batches(String family, List<String> ops, Call call, int stockEntries) {
    Suite suite =
        new Suite(family + "-stock", "ND4J's ops on 100,000 matrices; stock is timed on fewer");
    for (Point at : POINTS) {
      int fewer = stockEntries / at.size() / at.size();
      add(suite, at.named(at.series() + ", " + at.size()), ops, call, BATCH, fewer);
    }
    Column ratio = Column.scaledSpeedUp(Stock.NAME);
    return suite.table("matrices", ratio).targets("%s", ratio.meanAtLeast(100));
  }

  private static void add(Suite suite, Point at, List<String> ops, Call call, int ours, int stock) {
    suite.each(
        ops,
        at::in,
        (op, race) ->
            race.figure(Column.SCALE, (double) ours / stock)
                .enter(call.of(op, at, ours), Stock.of(call.of(op, at, stock))));
  }

  private static Suite corners(String family) {
    return new Suite(family + "-corners", "ND4J's ops on one small matrix, and a few large ones")
        .table("matrices", Stock.SPEED_UP)
        .targets("%s", Stock.SPEED_UP.eachAtLeast(0.9));
  }

  private static Suite solverCorners() {
    Suite suite = corners("solvers");
    for (int[] corner : new int[][] {{1, 2}, {1, 16}, {1, 64}, {1, 65}, {2, 512}}) {
      Point at = Point.of(FLOAT, corner[1]).named(corner[0] + " of " + corner[1]);
      suite.each(
          SOLVERS,
          at::in,
          (op, race) -> {
            boolean isBound = at.size() > BOUNDING_SIZE && SLOWEST.contains(op);
            Contender stock = isBound ? bounding(op) : solver(op, at, corner[0]);
            race.enter(solver(op, at, corner[0]), Stock.of(stock));
          });
    }
    String bound =
        "At size 512, the figures of %s are lower bounds: stock takes up to a minute there, so it"
            + " is timed on one matrix of %d, and not scaled.";
    return suite.reports(
        report -> report.text(bound.formatted(String.join(", ", SLOWEST), BOUNDING_SIZE)));
  }

  /** Stock {@code svd} and {@code qr} would take minutes for the largest. */
  private static Suite decompositionCorners() {
    Suite suite = corners("decompositions");
    Call usual = StockSuites::decomposition;
    for (int n : new int[] {2, 16, 64, 65}) {
      add(suite, Point.of(FLOAT, n).named("1 of " + n), DECOMPOSITIONS, usual, 1, 1);
    }
    add(suite, Point.of(DOUBLE, 128).named("2 of 128"), List.of("qr", "lstsq"), usual, 2, 2);
    for (int[] c : new int[][] {{2, 512, 256}, {200, 96, 6}, {1, 10_000, 8}}) {
      Point point = Point.of(FLOAT, c[2]).named("%d of %d × %d".formatted(c[0], c[1], c[2]));
      Call tall = (op, at, batch) -> decomposition(op, at, batch, c[1]);
      add(suite, point, List.of("lstsq"), tall, c[0], c[0]);
    }
    return suite;
  }

  private static List<Contender> tinySolvers() {
    List<Runnable> calls =
        SOLVERS.stream().map(op -> solver(op, Point.of(FLOAT, 2), 1).work()).toList();
    return Stock.against(Contender.of(Column.OURS, () -> calls.forEach(Runnable::run)));
  }

  private static List<Contender> tinyDecompositions() {
    return DECOMPOSITIONS.stream()
        .map(op -> decomposition(op, Point.of(FLOAT, 2), 1).named(op))
        .toList();
  }

  /** The matrices are positive definite, which every op takes. */
  private static Contender solver(String op, Point at, int batch) {
    Systems s = Systems.of(Work.CHOLESKY, at, batch);
    return op.endsWith("solve") ? solver(op, s.a(), s.b()) : solver(op, s.a());
  }

  private static Contender solver(String op, INDArray... inputs) {
    return closing(() -> Nd4j.exec(DynamicCustomOp.builder(op).addInputs(inputs).build()));
  }

  /** Has a matrix of its own, as the pool holds the larger ones. */
  private static Contender bounding(String op) {
    return solver(op, Systems.of(Work.CHOLESKY, Point.of(FLOAT, BOUNDING_SIZE), 1).a().dup());
  }

  /** Only {@code lstsq} gets more rows than columns, as stock squares the condition number. */
  private static Contender decomposition(String op, Point at, int batch) {
    return decomposition(op, at, batch, op.equals("lstsq") ? 2 * at.size() : at.size());
  }

  private static Contender decomposition(String op, Point at, int batch, int rows) {
    INDArray a = at.array('a', batch, rows, at.size());
    INDArray b = at.array('b', batch, rows, 1);
    INDArray[] inputs = op.equals("lstsq") ? new INDArray[] {a, b} : new INDArray[] {a};
    // Thin, with vectors, and never by the method for large sizes, which throws.
    int[] integers = op.equals("svd") ? new int[] {0, 1, at.size() + 1} : new int[0];
    Supplier<INDArray[]> call =
        () -> Nd4j.exec(new DynamicCustomOp(op, inputs, null, new ArrayList<>(), integers));
    return closing(call)
        .checkedBy(
            once -> {
              once.run();
              verify(
                  op,
                  last(a),
                  last(b),
                  Stream.of(call.get()).map(x -> last(x)).toArray(INDArray[]::new));
            });
  }

  private static void verify(String op, INDArray a, INDArray b, INDArray[] x) {
    switch (op) {
      case "svd" -> check(a, x[1].mulRowVector(x[0]).mmul(x[2].transpose()));
      case "qr" -> check(a, x[0].mmul(x[1]));
      default -> check(b.transpose().mmul(a), a.mmul(x[0]).transpose().mmul(a));
    }
  }

  private static Contender closing(Supplier<INDArray[]> call) {
    return Contender.of(Column.OURS, () -> Arrays.asList(call.get()).forEach(INDArray::close));
  }
}
