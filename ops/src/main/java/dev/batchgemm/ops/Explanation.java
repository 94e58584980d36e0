package dev.batchgemm.ops;

import java.util.List;

/**
 * How a call would run; {@code toString()} says all of it in a few lines. Strides count entries,
 * and a complex entry is one. Only BatchGemm implements this interface, and it may gain methods.
 */
public interface Explanation {
  /** Returns what would run the call, such as {@code avx512}, {@code openblas} or {@code java}. */
  String engine();

  /** Returns why, and with what plan, in words that may change between releases. */
  String reason();

  /** Returns one sentence for each operand that would be copied, starting with its name. */
  List<String> copies();

  /** Returns how many matrices the engine is given. */
  long batch();

  /** Returns how often the engine is called: once, as it takes all batch axes. */
  long calls();

  /** Returns the leading dimension of A: the larger of the strides of its rows and columns. */
  long lda();

  /**
   * Returns the stride from one matrix of A to the next along the longest batch axis; 0 if there is
   * only one.
   */
  long lda2();

  /** Returns the leading dimension of B. */
  long ldb();

  /** Returns the stride from one matrix of B to the next; 0 if there is only one. */
  long ldb2();

  /** Returns the leading dimension of C. */
  long ldc();

  /** Returns the stride from one matrix of C to the next; 0 if there is only one. */
  long ldc2();
}
