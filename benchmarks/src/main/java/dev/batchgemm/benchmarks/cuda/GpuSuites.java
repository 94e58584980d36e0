package dev.batchgemm.benchmarks.cuda;

import dev.batchgemm.benchmarks.gemm.MemoryLimit;
import dev.batchgemm.benchmarks.gemm.Product;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Row;
import java.util.List;
import java.util.stream.Stream;

/** The comparisons that only a GPU has. */
public final class GpuSuites {
  private static final Column CUBLAS = Column.speedUp(CudaTestbed.CUBLAS);

  private GpuSuites() {}

  /** Returns the suites on the first GPU. */
  public static List<Suite> all() {
    return Stream.of(small(), threshold())
        .map(suite -> suite.needs("a GPU", () -> CudaTestbed.FIRST.isPresent()))
        .toList();
  }

  private static Suite small() {
    Column[] shares =
        Stream.of(Column.OURS, "pointer array", "method 1", "method 2", CudaTestbed.CUBLAS)
            .map(MemoryLimit::share)
            .toArray(Column[]::new);
    shares[0] = shares[0].named("uniform");
    return new Suite("gpu-small", "On a GPU, sizes 1 to 16: interfaces, methods, cuBLAS and limit")
        .each(
            Point.range(Point.BLAS, 1, 16),
            (at, race) -> {
              CudaTestbed gpu = CudaTestbed.FIRST.orElseThrow();
              Product p = Product.square(at);
              race.enter(gpu.uniform(p), gpu.pointerArray(p).named("pointer array"))
                  .enter(gpu.method(p, 1), gpu.method(p, 2));
              race.enter(gpu.vendor(p)).enter(gpu.limit(p)).figure(Column.FLOPS, p.flops());
            })
        .reports(
            report -> {
              for (String type : report.rows().series()) {
                report.text("In " + type + ", as shares of the bandwidth limit:");
                report.table("size", Stream.of(shares).map(c -> c.in(type)).toArray(Column[]::new));
              }
            })
        .table("size", Column.gigaflops(Column.OURS).named("GFlop/s"), CUBLAS)
        .targets("%s on a GPU", MemoryLimit.SHARE.eachAtLeast(0.9))
        .chart(
            "gpu-small-%s",
            "100,000 products in %s on a GPU", "size", "share of the limit", shares);
  }

  private static Suite threshold() {
    int[] sizes = {8, 12, 16, 17, 20, 24, 28, 31, 32, 33, 40, 48, 64, 96, 128};
    return new Suite("gpu-threshold", "On a GPU, the size up to which our kernels beat cuBLAS")
        .each(
            Point.sizes(Point.REAL, sizes),
            (at, race) -> {
              CudaTestbed gpu = CudaTestbed.FIRST.orElseThrow();
              Product p = Product.square(at).filling(100_000_000);
              race.enter(gpu.uniform(p)).enter(gpu.vendor(p));
            })
        .table("size", CUBLAS)
        .reports(report -> report.rows().series().forEach(type -> advise(report, type)));
  }

  /** Names the size up to which our kernels gain the most, by the product of their speed-ups. */
  private static void advise(Report report, String type) {
    String best = "0";
    double bestGain = 1;
    double gain = 1;
    for (Row row : report.rows().of(type).having(CUBLAS).list()) {
      gain *= CUBLAS.of(row);
      if (gain > bestGain) {
        bestGain = gain;
        best = row.point();
      }
    }
    report.text("For " + type + ", set `-Dbatchgemm.cuda.maxSize=" + best + "`.");
  }
}
