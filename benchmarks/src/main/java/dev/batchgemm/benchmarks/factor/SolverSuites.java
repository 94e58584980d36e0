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
import dev.batchgemm.examples.kalman.Filters;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.apache.commons.lang3.Validate;
import org.apache.commons.lang3.math.IEEE754rUtils;

/** The solvers against other libraries, and in two whole jobs. */
public final class SolverSuites {
  private static final int BATCH = 100_000;

  /** Long enough for a job to reuse the memory of the results that it has dropped. */
  private static final int JOB_MILLIS = 400;

  /** Untimed runs of a job, during which the heap and the pile of dropped results still grow. */
  private static final int LEAD_IN = 200;

  private static final String LOOPS = "Java loops";
  private static final Column EIGEN = Column.speedUp(EigenSolvers.NAME);
  private static final Column MKL = Column.speedUp(Mkl.NAME);

  /** Unlike {@code Math.min}, this passes over the NaN of an absent peer. */
  private static final Column BEST =
      new Column("× the better", row -> IEEE754rUtils.min(EIGEN.of(row), MKL.of(row)), true);

  private SolverSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    return List.of(peers(Work.SOLVE), peers(Work.INVERSE), peers(Work.CHOLESKY), jobs());
  }

  private static Suite peers(Work work) {
    String name = work.name().toLowerCase(Locale.ROOT);
    return new Suite("solvers-" + name, "100,000 matrices, against Eigen and MKL: " + name)
        .property(Mkl.KERNELS, "intel")
        .warmedBy(() -> List.of(Systems.of(work, Point.of(FLOAT, 3), 8).ours()))
        .each(
            Point.sizes(Point.REAL, EigenSolvers.SIZES),
            (at, race) -> enter(Systems.of(work, at, BATCH), race))
        .table("size", Column.MICROS, EIGEN, MKL, BEST)
        .chart(
            "solvers-" + name,
            "100,000 matrices: " + name + ", against the faster of Eigen and MKL",
            "size",
            "times as fast",
            BEST)
        .targets(name + ", %s", BEST.meanAtLeast(2.5), BEST.eachAtLeast(1));
  }

  private static void enter(Systems s, Race race) {
    race.enter(s.ours());
    if (race.wants(EigenSolvers.NAME)) {
      race.enter(EigenSolvers.contender(s));
    }
    if (race.wants(Mkl.NAME)) {
      race.enter(MklSolvers.contender(s));
    }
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
    Consumer<Runnable> check =
        once -> {
          once.run();
          loops.run();
          Validate.validState(difference.getAsDouble() < 1e-10, "the calls and the loops disagree");
        };
    Contender ours = Contender.of(Column.OURS, calls).checkedBy(check);
    return List.of(ours, Stock.of(ours), Contender.of(LOOPS, loops));
  }
}
