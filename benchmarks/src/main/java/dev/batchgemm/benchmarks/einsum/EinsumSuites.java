package dev.batchgemm.benchmarks.einsum;

import static dev.batchgemm.benchmarks.report.Column.OURS;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.EntryCheck;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.PythonPeer;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Chart;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Row;
import dev.batchgemm.benchmarks.report.Rows;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.ops.BatchGemm;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The suites of contractions. */
public final class EinsumSuites {
  private static final String PYTHON = "Python";
  private static final String HAND = "by hand";
  private static final String COPY = "copy";

  /** Our time with a given result, to set against others that have one. */
  private static final String INTO = "into";

  private static final List<Peer> PEERS =
      List.of(
          new Peer("NumPy", "numpy", "def call(): return numpy.einsum(e, *x, optimize=True)"),
          new Peer(
              "PyTorch",
              "torch",
              "t = [torch.from_numpy(a) for a in x]\ndef call(): return torch.einsum(e, *t)"),
          new Peer(
              "JAX",
              "jax",
              """
              jax.config.update('jax_enable_x64', True)
              t = [jax.numpy.asarray(a) for a in x]
              f = jax.jit(lambda *a: jax.numpy.einsum(e, *a)).lower(*t).compile()
              def call(): return f(*t).block_until_ready()"""));

  /** A library, and code that contracts the arrays {@code x} by the equation {@code e}. */
  private record Peer(String name, String library, String code) {}

  private EinsumSuites() {}

  /** Returns the suites. */
  public static List<Suite> all() {
    return List.of(jobs(), scaling(), tensorMmul());
  }

  private static Suite jobs() {
    Suite suite =
        new Suite("einsum-jobs", "Six contractions of 100 MB, against Python and chains by hand");
    Job.kinds()
        .forEach(
            (name, kind) -> {
              for (Point at : Point.sizes(Point.REAL, 3, 6, 11, 16)) {
                suite.at(at.named(name + " " + at.size()), race -> enter(kind.apply(at), race));
              }
            });
    Column python = Column.speedUp(PYTHON);
    Column hand = Column.ratio("× " + HAND, HAND, INTO);
    return suite
        .warmedBy(EinsumSuites::tiny)
        .table("job and size", Column.MICROS, python, hand)
        .reports(EinsumSuites::chart)
        .targets(
            "%s contractions",
            python.meanAtLeast(4), python.eachAtLeast(0.9), hand.eachAtLeast(0.9));
  }

  /** Draws the points "job n" in float, as a line for each job. */
  private static void chart(Report report) {
    List<Row> byJob = new ArrayList<>();
    for (Row row : report.rows().of("float").list()) {
      String[] words = row.point().split(" ", 2);
      byJob.add(new Row(words[0], words[1], row.figures()));
    }
    String title = "einsum in float, against the fastest of NumPy, PyTorch and JAX";
    Chart chart = new Chart("einsum", title, "size", "times as fast");
    report.picture(chart, () -> chart.lines(new Rows(byJob), Column.speedUp(PYTHON)));
  }

  private static void enter(Job job, Race race) {
    EntryCheck check = Definition.check(job.equation(), job.operands());
    INDArray[] operands = job.operands().toArray(INDArray[]::new);
    race.enter(into(job.equation(), job.result(), operands));
    for (int i = 0; i < job.byHand().size(); i++) {
      race.enter(
          Contender.of(HAND + "/" + i, job.byHand().get(i)).checkedBy(check.of(job.result())));
    }
    // Each result is freed, as Python's are.
    race.enter(
        Contender.allocating(
            OURS, () -> BatchGemm.einsum(job.equation(), operands), check::verify));
    for (Peer peer : race.wants(PYTHON) ? PEERS : List.<Peer>of()) {
      String code = "import %s\ne = '%s'\n%s".formatted(peer.library, job.equation(), peer.code);
      race.enter(
          PythonPeer.contender(
              PYTHON + "/" + peer.name, peer.library, code, job.operands(), check::verify));
    }
  }

  private static Suite scaling() {
    Column share = Column.ratio("of a copy's speed", COPY, INTO);
    return new Suite("einsum-scaling", "A weight for each run of entries, against memcpy")
        .each(
            Point.sizes(Point.REAL, 1, 3, 9, 24, 144),
            (at, race) -> {
              long count = Job.count(at, 2L * at.size() + 1);
              INDArray x = at.array('a', count, at.size());
              INDArray result = at.array('r', count, at.size());
              race.enter(into("qi,q->qi", result, x, at.array('b', count)));
              race.enter(copy(at, count * (2L * at.size() + 1) / 2));
            })
        .warmedBy(EinsumSuites::tiny)
        .table("run", Column.micros(INTO), share);
  }

  private static Contender copy(Point at, long entries) {
    Pointer from = at.array('a', entries).data().addressPointer();
    Pointer to = at.array('r', entries).data().addressPointer();
    int threads = Threads.count();
    long share = entries * at.type().bytes() / threads;
    IntConsumer part =
        t ->
            Pointer.memcpy(
                new BytePointer(to).position(t * share),
                new BytePointer(from).position(t * share),
                share);
    return Contender.of(COPY, () -> IntStream.range(0, threads).parallel().forEach(part));
  }

  /** X is {@code [m, k, k]} and Y {@code [k, k, n]}, whose summed axes are in the other order. */
  private static Suite tensorMmul() {
    Suite suite = new Suite("einsum-stock", "Nd4j.tensorMmul over two axes, against stock ND4J");
    int[][] axes = {{1, 2}, {1, 0}};
    int[][] sizes = {
      {2, 3, 2}, {50_000, 2, 3}, {20_000, 4, 16}, {2000, 16, 16},
      {8, 200, 8}, {2000, 8, 2000}, {200, 32, 200}, {2000, 2, 2000}
    };
    for (Point type : Point.sizes(Point.REAL, 0)) {
      for (int[] size : sizes) {
        String name = "%d x %d x %d".formatted(size[0], size[2], size[1] * size[1]);
        suite.at(
            type.named(name),
            race -> {
              INDArray x = type.array('a', size[0], size[1], size[1]);
              INDArray y = type.array('b', size[1], size[1], size[2]);
              EntryCheck check = Definition.check("mij,jin->mn", List.of(x, y));
              Supplier<INDArray> call = () -> Nd4j.tensorMmul(x, y, axes);
              race.enter(Stock.against(Contender.allocating(OURS, call, check::verify)));
            });
      }
    }
    return suite
        .warmedBy(EinsumSuites::tiny)
        .table("m x n x k", Column.MICROS, Stock.SPEED_UP)
        .targets("tensorMmul", Stock.SPEED_UP.eachAtLeast(1 - Race.NOISE));
  }

  private static Contender into(String equation, INDArray result, INDArray... operands) {
    return Contender.of(INTO, () -> BatchGemm.einsumInto(result, equation, operands))
        .checkedBy(Definition.check(equation, List.of(operands)).of(result));
  }

  private static List<Contender> tiny() {
    Point at = Point.of(ElementType.FLOAT, 2);
    INDArray x = at.array('a', 2, 2, 2);
    return List.of(
        into("bij,bjk,blk->bil", at.array('r', 2, 2, 2), x, x, x),
        Contender.of(OURS, () -> Nd4j.tensorMmul(x, x, new int[][] {{1}, {0}}).close()));
  }
}
