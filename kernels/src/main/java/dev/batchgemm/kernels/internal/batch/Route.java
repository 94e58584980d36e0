package dev.batchgemm.kernels.internal.batch;

/**
 * The router's answer for one problem.
 *
 * @param engine what runs it, such as {@code avx512}, {@code openblas} or {@code java}
 * @param reason why, and with what plan, in words for a user
 */
public record Route(String engine, String reason) {
  @Override
  public String toString() {
    return engine + ": " + reason;
  }
}
