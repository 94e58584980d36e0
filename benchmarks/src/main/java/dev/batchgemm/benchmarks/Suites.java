package dev.batchgemm.benchmarks;

import dev.batchgemm.benchmarks.cuda.CudaTestbed;
import dev.batchgemm.benchmarks.cuda.GpuSuites;
import dev.batchgemm.benchmarks.einsum.EinsumSuites;
import dev.batchgemm.benchmarks.factor.DecompositionSuites;
import dev.batchgemm.benchmarks.factor.SolverSuites;
import dev.batchgemm.benchmarks.factor.StockSuites;
import dev.batchgemm.benchmarks.gemm.DenseSuites;
import dev.batchgemm.benchmarks.gemm.DropInSuites;
import dev.batchgemm.benchmarks.gemm.LayoutSuites;
import dev.batchgemm.benchmarks.gemm.ReleaseSuite;
import dev.batchgemm.benchmarks.gemm.ShapeSuites;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.layers.LayerSuites;
import dev.batchgemm.benchmarks.paper.CpuTestbed;
import dev.batchgemm.benchmarks.paper.Experiments;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/** The one list of suites. A family of operations adds a line. */
final class Suites {
  private Suites() {}

  /** Returns all suites by name; {@code release} gives the class path of an earlier release. */
  static List<Suite> all(Supplier<List<Path>> release) {
    List<Suite> all = new ArrayList<>();
    all.addAll(DenseSuites.all());
    all.addAll(LayoutSuites.all());
    all.addAll(ShapeSuites.all());
    all.addAll(DropInSuites.all());
    all.add(ReleaseSuite.against(release));
    all.addAll(Experiments.on(() -> CudaTestbed.first().orElseGet(CpuTestbed::new)));
    all.addAll(GpuSuites.all());
    all.addAll(LayerSuites.all());
    all.addAll(EinsumSuites.all());
    all.addAll(SolverSuites.all());
    all.addAll(DecompositionSuites.all());
    all.addAll(StockSuites.all());
    all.sort(Comparator.comparing(Suite::name));
    return all;
  }
}
