package dev.batchgemm.benchmarks.paper;

import dev.batchgemm.benchmarks.gemm.Blas;
import dev.batchgemm.benchmarks.gemm.Libxsmm;
import dev.batchgemm.benchmarks.gemm.Ours;
import dev.batchgemm.benchmarks.gemm.Product;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Threads;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** This machine's processor. */
public final class CpuTestbed implements Testbed {
  @Override
  public Contender uniform(Product product) {
    return Ours.batchMmul(product);
  }

  @Override
  public List<Contender> byWorkers(Product product) {
    int most = Threads.count();
    return IntStream.concat(IntStream.iterate(1, n -> n < most, n -> 2 * n), IntStream.of(most))
        .mapToObj(n -> uniform(product).under(Threads.limitedTo(n)).named("threads: " + n))
        .toList();
  }

  @Override
  public Contender pointerArray(Product product) {
    return Ours.pointerArray(product, false);
  }

  @Override
  public List<Contender> vendor(Product product) {
    List<Contender> libraries = new ArrayList<>(List.of(Blas.mkl(product)));
    if (!product.type().isComplex()) {
      libraries.addAll(Libxsmm.contenders(product, Threads.count()));
    }
    return libraries;
  }
}
