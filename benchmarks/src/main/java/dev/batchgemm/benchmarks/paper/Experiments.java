package dev.batchgemm.benchmarks.paper;

import static dev.batchgemm.kernels.ElementType.COMPLEX_FLOAT;
import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.benchmarks.gemm.Product;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.peers.Mkl;
import dev.batchgemm.benchmarks.report.Chart;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Row;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The paper's six experiments. */
public final class Experiments {
  private static final List<Point> FLOATS = Point.range(List.of(FLOAT), 1, 16);
  private static final Column OURS = Column.gigaflops(Column.OURS);

  /** The paper's GFlop/s on a Tesla K20c, for sizes 1 to 16 in each of the four types. */
  private static final int[][] K20C = {
    {1, 3, 12, 26, 48, 59, 83, 125, 102, 104, 126, 129, 124, 126, 150, 216},
    {1, 4, 11, 17, 39, 48, 68, 86, 86, 90, 110, 122, 114, 115, 131, 173},
    {2, 10, 42, 87, 143, 187, 263, 327, 334, 362, 439, 480, 446, 436, 504, 609},
    {2, 9, 34, 52, 102, 100, 146, 204, 127, 149, 172, 186, 172, 177, 212, 217}
  };

  private final Supplier<Testbed> device;

  private Experiments(Supplier<Testbed> device) {
    this.device = device;
  }

  /** Returns the experiments, which look for their device only when they run. */
  public static List<Suite> on(Supplier<Testbed> device) {
    Experiments e = new Experiments(device);
    return List.of(e.size(), e.batch(), e.workers(), e.ops(), e.factors(), e.interfaces());
  }

  private Suite size() {
    String note =
        "GFlop/s. The K20c columns are the paper's, from different hardware: a GPU of 2012.";
    return new Suite("paper-size", "Speed by size for the four types, beside the paper's K20c")
        .each(
            Point.range(Point.BLAS, 1, 16),
            (at, race) -> enter(race, Column.OURS, Product.square(at)))
        .reports(report -> report.text(note))
        .table("size", OURS, new Column("K20c", Experiments::k20c, false))
        .chart("paper-size", "Speed by size, 100,000 products", "size", "GFlop/s", OURS);
  }

  private static double k20c(Row row) {
    int type = Point.BLAS.stream().map(Point::label).toList().indexOf(row.series());
    return K20C[type][Integer.parseInt(row.point()) - 1];
  }

  private Suite batch() {
    Suite suite = new Suite("paper-batch", "Speed by batch size, in float with general factors");
    for (Point at : Point.sizes(List.of(FLOAT), 2, 4, 7, 10, 13, 16)) {
      suite.each(
          List.of(10, 30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000),
          batch -> at.in("size " + at.size()).named(batch),
          (batch, race) -> enter(race, Column.OURS, general(at).withBatch(batch)));
    }
    String title = "Speed by batch size: float, general alpha and beta";
    return suite.chart("paper-batch", title, "batch size", "GFlop/s", OURS);
  }

  /** Each count is a contender, so that they share a race. */
  private Suite workers() {
    return new Suite("paper-workers", "Speed by thread count on a CPU, or block count on a GPU")
        .each(
            FLOATS,
            (at, race) ->
                race.enter(device.get().byWorkers(general(at)))
                    .figure(Column.FLOPS, general(at).flops()))
        .reports(
            speeds("paper-workers", "Speed by number of workers: float, general alpha and beta"));
  }

  private Suite ops() {
    String title = "Speed over that of NN: complex float, general alpha and beta";
    Chart chart = new Chart("paper-ops", title, "size", "ops on A and B");
    return new Suite("paper-ops", "The nine op combinations in complex float, as a heat map")
        .each(
            Point.range(List.of(COMPLEX_FLOAT), 1, 16),
            (at, race) -> general(at).underAllOps().forEach(p -> enter(race, p.ops(), p)))
        .reports(
            report -> {
              Column[] ops = report.rows().perContender(name -> Column.ratio(name, "NN", name));
              report.picture(chart, () -> chart.heatMap(report.rows(), ops));
            });
  }

  private Suite factors() {
    String simple = "alpha 1 and beta 0";
    Column gain = Column.ratio("gain", "general", simple);
    String note = "With alpha = 1 and beta = 0, the mean speed is %s times that of general values.";
    return new Suite("paper-factors", "Alpha = 1 and beta = 0 against general values, in float")
        .each(
            FLOATS,
            (at, race) ->
                enter(race, simple, Product.square(at))
                    .enter(device.get().uniform(general(at)).named("general")))
        .reports(report -> report.text(note.formatted(Column.format(report.rows().mean(gain)))))
        .reports(speeds("paper-factors", "Speed by alpha and beta: float"));
  }

  private Suite interfaces() {
    return new Suite("paper-interfaces", "Uniform against pointer array against other libraries")
        .property(Mkl.KERNELS, "own")
        .each(
            Point.range(Point.BLAS, 1, 16),
            (at, race) -> {
              Product p = Product.square(at);
              enter(race, "BatchGemm uniform", p)
                  .enter(device.get().pointerArray(p).named("BatchGemm pointer array"))
                  .enter(device.get().vendor(p));
            })
        .reports(speeds("paper-interfaces-%s", "Speed by interface: %s"));
  }

  private Race enter(Race race, String name, Product p) {
    return race.enter(device.get().uniform(p).named(name)).figure(Column.FLOPS, p.flops());
  }

  private static Product general(Point at) {
    return Product.square(at).withGeneralFactors();
  }

  /** Returns the chart of every contender's speed by size. */
  private static Consumer<Report> speeds(String file, String title) {
    Chart chart = new Chart(file, title, "size", "GFlop/s");
    return report -> report.chart(chart, report.rows().perContender(Column::gigaflops));
  }
}
