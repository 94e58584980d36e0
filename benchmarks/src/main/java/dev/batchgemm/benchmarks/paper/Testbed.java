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

  /** Returns the same on each number of workers worth trying, named after it, rising. */
  List<Contender> byWorkers(Product product);

  /** Returns our call on arrays of pointers. */
  Contender pointerArray(Product product);

  /** Returns the batched calls of other libraries, for a plain product. */
  List<Contender> vendor(Product product);
}
