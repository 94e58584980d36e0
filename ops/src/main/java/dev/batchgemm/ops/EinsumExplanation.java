package dev.batchgemm.ops;

import java.util.List;

/**
 * How a contraction would run; {@code toString()} says all of it, with two lines for each step.
 * Only BatchGemm implements these interfaces, and they may gain methods.
 */
public interface EinsumExplanation {
  /** Returns the steps, in the order in which they run. An empty result has none. */
  List<Step> steps();

  /** Returns the multiplications and additions of all steps. */
  double flops();

  /** Returns one sentence for each array that would be copied whole or a block at a time. */
  List<String> copies();

  /** Returns the memory that the intermediate results take at one time. */
  long temporaryBytes();

  /** One product of two tensors, one copy or one fill. */
  interface Step {
    /**
     * Returns what is computed, such as {@code bij,bjk->bik}. Indices stand in the order of memory,
     * those that run as one are in parentheses, and those of size 1 are left out.
     */
    String equation();

    /**
     * Returns what would run the step, such as {@code avx512}, {@code openblas} or {@code java}.
     */
    String engine();

    /** Returns the multiplications and additions, over all blocks. */
    double flops();

    /** Returns how many blocks the step runs on; 1 if it takes its tensors whole. */
    long blocks();
  }
}
