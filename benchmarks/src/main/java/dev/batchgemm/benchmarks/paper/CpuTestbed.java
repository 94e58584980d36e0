package dev.batchgemm.benchmarks.paper;

import dev.batchgemm.benchmarks.gemm.Blas;
import dev.batchgemm.benchmarks.gemm.Libxsmm;
import dev.batchgemm.benchmarks.gemm.Operands;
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
    return Ours.batchMmul(Operands.of(product));
  }

  @Override
  public Contender uniform(Product product, int workers) {
    return uniform(product).under(Threads.limitedTo(workers));
  }

  @Override
  public Contender pointerArray(Product product) {
    return Ours.pointerArray(Operands.of(product), false);
  }

  @Override
  public List<Contender> vendor(Product product) {
    Operands x = Operands.of(product);
    List<Contender> libraries = new ArrayList<>(List.of(Blas.mkl(x)));
    if (!product.type().isComplex()) {
      libraries.addAll(Libxsmm.contenders(x, Threads.count()));
    }
    return libraries;
  }

  @Override
  public String workers() {
    return "threads";
  }

  @Override
  public List<Integer> workerCounts() {
    int most = Threads.count();
    return IntStream.concat(IntStream.iterate(1, n -> n < most, n -> 2 * n), IntStream.of(most))
        .boxed()
        .toList();
  }
}
