package dev.batchgemm.ops;

import java.util.List;

/**
 * How a call of {@link BatchLinalg} would run; {@code toString()} says all of it. Only BatchGemm
 * implements this interface, and it may gain methods.
 */
public interface LinalgExplanation {
  /** Returns what would run the call, such as {@code avx512}, {@code lapack} or {@code java}. */
  String engine();

  /** Returns why, and with what plan, in words that may change between releases. */
  String reason();

  /** Returns one sentence for each operand that would be copied, starting with its name. */
  List<String> copies();
}
