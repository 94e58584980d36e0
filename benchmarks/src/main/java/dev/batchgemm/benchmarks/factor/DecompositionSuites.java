package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.ops.BatchGemm.einsum;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.Outputs;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.commons.lang3.Validate;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The decompositions of random matrices, against Eigen. */
public final class DecompositionSuites {
  private static final int BATCH = 100_000;
  private static final String EIGEN = EigenSolvers.NAME;

  /** Eigen's formulas for sizes 2 and 3, which lose half the digits of close eigenvalues. */
  private static final String DIRECT = "computeDirect";

  /** A sample, as each size takes a minute to compile. */
  private static final int[] SIZES = {2, 3, 4, 6, 8, 12, 16};

  /** Eigen gets a batch of at most so many entries, and its time is scaled. */
  private static final int EIGEN_ENTRIES = 1_000_000;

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
    return Stream.of(Work.values()).map(DecompositionSuites::againstEigen).toList();
  }

  private static Suite againstEigen(Work work) {
    String name = work.name().toLowerCase(Locale.ROOT);
    Column ratio = Column.scaledSpeedUp(EIGEN);
    return new Suite(
            "decompositions-" + name,
            "100,000 matrices; from size 4, Eigen is timed on fewer: " + name)
        .warmedBy(() -> List.of(Operands.of(work, Point.of(FLOAT, 3), 8).ours()))
        .each(Point.sizes(Point.REAL, SIZES), (at, race) -> enter(work, at, race))
        .table("size", Column.MICROS, ratio, Column.speedUp(DIRECT))
        .chart(
            "decompositions-" + name,
            "100,000 matrices: " + name + ", against Eigen with fixed sizes",
            "size",
            "times as fast",
            ratio)
        .targets(name + ", %s", ratio.meanAtLeast(4), ratio.eachAtLeast(1));
  }

  private static void enter(Work work, Point at, Race race) {
    int fewer = Math.min(BATCH, EIGEN_ENTRIES / at.size() / at.size());
    race.figure(Column.SCALE, (double) BATCH / fewer).enter(Operands.of(work, at, BATCH).ours());
    if (race.wants(EIGEN)) {
      race.enter(Operands.of(work, at, fewer).byEigen(EIGEN));
      if (at.size() <= 3 && (work == Work.EIGENVALUES || work == Work.EIGENVECTORS)) {
        race.enter(Operands.of(work, at, fewer).byEigen(DIRECT));
      }
    }
  }

  private record Operands(Work work, INDArray a, INDArray left, INDArray values, INDArray right) {
    static Operands of(Work work, Point at, int batch) {
      int n = at.size();
      return new Operands(
          work,
          at.array('a', batch, n, n),
          at.array('u', batch, n, n),
          at.array('s', batch, n),
          at.array('v', batch, n, n));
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
    Contender byEigen(String name) {
      long[] x = Stream.of(a, left, values, right).mapToLong(Pool::address).toArray();
      boolean isDouble = a.dataType() == DataType.DOUBLE;
      int n = (int) a.size(1);
      boolean isDirect = name.equals(DIRECT);
      long count = a.size(0);
      int job = work.ordinal();
      Runnable call =
          () -> eigen(job, isDirect, isDouble, n, x[0], x[1], x[2], x[3], count, Threads.count());
      return EigenSolvers.library("eigen_decompositions").ifBuilt(name, () -> checked(name, call));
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

  /** Throws unless a matrix is close to the expected one. */
  static void check(INDArray expected, INDArray actual) {
    double error = expected.distance2(actual) / expected.norm2Number().doubleValue();
    double tolerance = expected.dataType() == DataType.DOUBLE ? 1e-11 : 1e-4;
    Validate.validState(error < tolerance, "the last matrix has a residual of %s", error);
  }

  static INDArray last(INDArray x) {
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
