package dev.batchgemm.benchmarks.paper;

import dev.batchgemm.benchmarks.gemm.Product;
import dev.batchgemm.benchmarks.harness.Contender;
import java.util.List;

/**
 * A device that the experiments can run on. All calls come from one thread, and the contenders of a
 * point are all made before any of them runs.
 */
public interface Testbed {
  /** Returns our call on evenly spaced matrices. */
  Contender uniform(Product product);

  /** Returns the same on this many workers. */
  Contender uniform(Product product, int workers);

  /** Returns our call on arrays of pointers. */
  Contender pointerArray(Product product);

  /** Returns the batched calls of other libraries, for a plain product. */
  List<Contender> vendor(Product product);

  /** Returns what shares out a batch, in the plural: threads, or blocks. */
  String workers();

  /** Returns the numbers of workers to try, rising. */
  List<Integer> workerCounts();
}
