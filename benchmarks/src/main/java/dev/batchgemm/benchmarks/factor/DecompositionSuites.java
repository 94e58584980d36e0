package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.benchmarks.factor.Systems.pooled;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.ops.BatchGemm.einsum;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.NativePeer;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.Outputs;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** The decompositions of random matrices, against Eigen and against stock ND4J. */
public final class DecompositionSuites {
  private static final int BATCH = 100_000;
  private static final List<String> OPS = List.of("svd", "qr", "lstsq");
  private static final String EIGEN = "Eigen";

  /** Eigen's formulas for sizes 2 and 3, which lose half the digits of close eigenvalues. */
  private static final String DIRECT = "computeDirect";

  /** A sample, as each size takes a minute to compile. */
  private static final int[] SIZES = {2, 3, 4, 6, 8, 12, 16};

  /** A slow peer gets a batch of at most so many entries, and its time is scaled. */
  private static final int EIGEN_ENTRIES = 1_000_000;

  private static final int STOCK_ENTRIES = 1_000;

  /** The peer's C++ has these in the same order. */
  private enum Work {
    EIGENVALUES,
    EIGENVECTORS,
    SVD,
    QR
  }

  private DecompositionSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    List<Suite> all = new ArrayList<>(List.of(stock(), stockCorners()));
    Stream.of(Work.values()).map(DecompositionSuites::againstEigen).forEach(all::add);
    return all;
  }

  private static Suite againstEigen(Work work) {
    String name = work.name().toLowerCase(Locale.ROOT);
    Column ratio = scaled(EIGEN);
    return new Suite(
            "decompositions-" + name,
            "100,000 matrices; from size 4, Eigen is timed on fewer: " + name)
        .warmedBy(() -> List.of(Operands.of(work, Point.of(FLOAT, 3), 8).ours()))
        .each(
            Point.sizes(Point.REAL, SIZES),
            (at, race) -> {
              int fewer = Math.min(BATCH, EIGEN_ENTRIES / at.size() / at.size());
              race.figure("scale", (double) BATCH / fewer)
                  .enter(Operands.of(work, at, BATCH).ours());
              if (race.wants(EIGEN)) {
                race.enter(Operands.of(work, at, fewer).eigen(EIGEN));
                if (at.size() <= 3 && name.startsWith("eigen")) {
                  race.enter(Operands.of(work, at, fewer).eigen(DIRECT));
                }
              }
            })
        .table("size", Column.MICROS, ratio, Column.speedUp(DIRECT))
        .chart(
            "decompositions-" + name,
            "100,000 matrices: " + name + ", against Eigen with fixed sizes",
            "size",
            "times as fast",
            ratio)
        .targets(name + ", %s", ratio.meanAtLeast(4), ratio.eachAtLeast(1));
  }

  private static Suite stock() {
    Suite suite =
        new Suite(
            "decompositions-stock", "ND4J's ops on 100,000 matrices; stock is timed on fewer");
    for (Point at : SolverSuites.STOCK_POINTS) {
      int n = at.size();
      int fewer = STOCK_ENTRIES / n / n;
      enter(suite, at.named(at.series() + ", " + n), 2 * n, BATCH, fewer, OPS);
    }
    Column ratio = scaled(Stock.NAME);
    return suite.table("matrices", ratio).targets("%s", ratio.meanAtLeast(100));
  }

  /** Stock {@code svd} and {@code qr} would take minutes for the largest. */
  private static Suite stockCorners() {
    Suite suite =
        new Suite("decompositions-corners", "ND4J's ops on one small matrix, and a few large ones");
    for (int n : new int[] {2, 16, 64, 65}) {
      enter(suite, Point.of(FLOAT, n).named("1 of " + n), 2 * n, 1, 1, OPS);
    }
    enter(suite, Point.of(DOUBLE, 128).named("2 of 128"), 256, 2, 2, List.of("qr", "lstsq"));
    for (int[] c : new int[][] {{2, 512, 256}, {200, 96, 6}, {1, 10_000, 8}}) {
      Point at = Point.of(FLOAT, c[2]).named("%d of %d × %d".formatted(c[0], c[1], c[2]));
      enter(suite, at, c[1], c[0], c[0], List.of("lstsq"));
    }
    return suite.table("matrices", Stock.SPEED_UP).targets("%s", Stock.SPEED_UP.eachAtLeast(0.9));
  }

  private static Column scaled(String peer) {
    return new Column("× " + peer, row -> Column.speedUp(peer).of(row) * row.get("scale"), true);
  }

  /** Only {@code lstsq} gets so many rows, as stock squares the condition number. */
  private static void enter(
      Suite suite, Point at, int rows, int batch, int stockBatch, List<String> ops) {
    suite.warmedBy(
        () -> OPS.stream().map(op -> call(op, Point.of(FLOAT, 2), 4, 1).named(op)).toList());
    suite.each(
        ops,
        at::in,
        (op, race) ->
            race.figure("scale", (double) batch / stockBatch)
                .enter(call(op, at, rows, batch), Stock.of(call(op, at, rows, stockBatch))));
  }

  private static Contender call(String name, Point at, int rows, int batch) {
    int n = at.size();
    DataType type = Point.dataType(at.type());
    int m = name.equals("lstsq") ? rows : n;
    INDArray a = pooled(type, 'a', batch, m, n);
    INDArray b = pooled(type, 'b', batch, m, 1);
    INDArray[] inputs = m == n ? new INDArray[] {a} : new INDArray[] {a, b};
    // Thin, with vectors, and never by the method for large sizes, which throws.
    int[] integers = name.equals("svd") ? new int[] {0, 1, n + 1} : new int[0];
    Supplier<Stream<INDArray>> results =
        () ->
            Stream.of(
                Nd4j.exec(new DynamicCustomOp(name, inputs, null, new ArrayList<>(), integers)));
    return Contender.of(Column.OURS, () -> results.get().forEach(INDArray::close))
        .checkedBy(
            once -> {
              once.run();
              INDArray[] x = results.get().map(DecompositionSuites::last).toArray(INDArray[]::new);
              switch (name) {
                case "svd" -> check(last(a), x[1].mulRowVector(x[0]).mmul(x[2].transpose()));
                case "qr" -> check(last(a), x[0].mmul(x[1]));
                default ->
                    check(
                        last(b).transpose().mmul(last(a)),
                        last(a).mmul(x[0]).transpose().mmul(last(a)));
              }
            });
  }

  private record Operands(Work work, INDArray a, INDArray left, INDArray values, INDArray right) {
    static Operands of(Work work, Point at, int batch) {
      int n = at.size();
      DataType type = Point.dataType(at.type());
      return new Operands(
          work,
          pooled(type, 'a', batch, n, n),
          pooled(type, 'u', batch, n, n),
          pooled(type, 's', batch, n),
          pooled(type, 'v', batch, n, n));
    }

    Contender ours() {
      return checked(
          Column.OURS,
          switch (work) {
            case EIGENVALUES -> () -> BatchLinalg.symmetricEigenvalues(a, Outputs.into(values));
            case EIGENVECTORS -> () -> BatchLinalg.symmetricEigen(a, Outputs.into(values, left));
            case SVD -> () -> BatchLinalg.svd(a, Outputs.into(left, values, right));
            case QR -> () -> BatchLinalg.qr(a, Outputs.into(left, right));
          });
    }

    @SuppressWarnings("EnumOrdinal")
    Contender eigen(String name) {
      long[] x = Stream.of(a, left, values, right).mapToLong(Systems::address).toArray();
      boolean isDouble = a.dataType() == DataType.DOUBLE;
      int n = (int) a.size(1);
      Runnable call =
          () ->
              DecompositionSuites.eigen(
                  work.ordinal(),
                  name.equals(DIRECT),
                  isDouble,
                  n,
                  x[0],
                  x[1],
                  x[2],
                  x[3],
                  a.size(0),
                  Threads.count());
      return NativePeer.load(
              Operands.class, "eigen_decompositions", "-isystem/usr/include/eigen3", "-w")
          .map("it needs g++ and Debian's libeigen3-dev (%s)"::formatted)
          .map(reason -> Contender.absent(name, reason))
          .orElseGet(() -> checked(name, call));
    }

    private Contender checked(String name, Runnable call) {
      return Contender.of(name, call)
          .checkedBy(
              once -> {
                Stream.of(left, values, right).forEach(x -> last(x).assign(0));
                once.run();
                checkLast(last(a), last(left), last(values), last(right));
              });
    }

    private void checkLast(INDArray given, INDArray u, INDArray s, INDArray v) {
      INDArray symmetric = given.dup();
      for (long i = 0; i < s.length(); i++) {
        for (long j = 0; j < i; j++) {
          symmetric.putScalar(j, i, given.getDouble(i, j));
        }
      }
      switch (work) {
        case EIGENVALUES -> check(BatchLinalg.symmetricEigen(given).values(), s);
        case EIGENVECTORS -> check(symmetric, einsum("ik,k,jk->ij", u, s, u));
        case SVD -> check(given, einsum("ik,k,kj->ij", u, s, v));
        case QR -> check(given, einsum("ik,kj->ij", u, v));
      }
    }
  }

  private static void check(INDArray expected, INDArray actual) {
    double error = expected.distance2(actual) / expected.norm2Number().doubleValue();
    if (!(error < (expected.dataType() == DataType.DOUBLE ? 1e-11 : 1e-4))) {
      throw new IllegalStateException("the last matrix has a residual of " + error);
    }
  }

  private static INDArray last(INDArray x) {
    return x.slice(x.size(0) - 1);
  }

  private static native void eigen(
      int work,
      boolean isDirect,
      boolean isDouble,
      int n,
      long a,
      long left,
      long values,
      long right,
      long count,
      int threads);
}
