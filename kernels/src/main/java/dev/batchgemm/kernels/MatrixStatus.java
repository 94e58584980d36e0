package dev.batchgemm.kernels;

/** What became of one matrix of a batch. An array of statuses holds their {@link #code}s. */
public enum MatrixStatus {
  /** Its results were computed. They may hold NaN if it does. */
  GOOD(0, "is good"),
  /** A pivot, or an entry of a triangular matrix's diagonal, is exactly 0. */
  SINGULAR(1, "is singular"),
  /** Its Cholesky factor would need the square root of 0 or less. */
  NOT_POSITIVE_DEFINITE(2, "is not positive definite"),
  /** It differs from its transpose by more than rounding. Only ND4J's own ops check this. */
  NOT_SYMMETRIC(3, "is not symmetric"),
  /** An iteration reached its limit. */
  NOT_CONVERGED(4, "did not converge");

  private final int code;
  private final String predicate;

  MatrixStatus(int code, String predicate) {
    this.code = code;
    this.predicate = predicate;
  }

  /** Returns the status that a code stands for. */
  public static MatrixStatus of(int code) {
    for (MatrixStatus status : values()) {
      if (status.code == code) {
        return status;
      }
    }
    throw new IllegalArgumentException("code is " + code + "; expected that of a MatrixStatus");
  }

  /** Returns the number that stands for this status, which never changes; 0 if it is good. */
  public int code() {
    return code;
  }

  String predicate() {
    return predicate;
  }
}
