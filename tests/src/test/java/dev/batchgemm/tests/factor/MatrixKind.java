package dev.batchgemm.tests.factor;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.nd4j.linalg.api.buffer.DataType;

/** The kinds of matrix on which LAPACK tests its solvers, and a condition number beyond them. */
enum MatrixKind {
  DIAGONAL,
  UPPER,
  LOWER,
  WELL_CONDITIONED,
  FIRST_COLUMN_ZERO,
  LAST_COLUMN_ZERO,
  HALF_THE_COLUMNS_ZERO,
  HALF_THE_DIGITS,
  ONE_DIGIT,
  NO_DIGIT,
  NEAR_UNDERFLOW,
  NEAR_OVERFLOW;

  /** Returns the unit roundoff, which is LAPACK's epsilon. */
  static double epsilon(DataType type) {
    return type == DataType.DOUBLE ? 0x1p-53 : 0x1p-24;
  }

  /** Returns one matrix of each kind. */
  static List<Dense> all(Random random, DataType type, int n, boolean symmetric) {
    Dense u = Dense.orthogonal(random, n);
    Dense v = symmetric ? u.transposed() : Dense.orthogonal(random, n);
    return Arrays.stream(values()).map(kind -> kind.make(type, u, v, symmetric)).toList();
  }

  boolean isSingular() {
    return this == FIRST_COLUMN_ZERO || this == LAST_COLUMN_ZERO || this == HALF_THE_COLUMNS_ZERO;
  }

  /** Returns whether rounding the entries may leave it singular, or not positive definite. */
  boolean mayFail() {
    return this == NO_DIGIT;
  }

  private Dense make(DataType type, Dense u, Dense v, boolean symmetric) {
    int n = u.rows();
    double epsilon = epsilon(type);
    double condition =
        switch (this) {
          case HALF_THE_DIGITS -> Math.sqrt(0.1 / epsilon);
          case ONE_DIGIT -> 0.1 / epsilon;
          case NO_DIGIT -> 1 / epsilon;
          default -> 2;
        };
    Dense graded =
        Dense.of(n, n, (i, j) -> i == j ? Math.pow(condition, -i / Math.max(n - 1.0, 1)) : 0);
    Dense a = Dense.of(n, n, (i, j) -> u.at(i, j) * graded.at(j, j)).times(v);
    double small = (type == DataType.DOUBLE ? Double.MIN_NORMAL : Float.MIN_NORMAL) / epsilon / 4;
    return switch (this) {
      case DIAGONAL -> graded;
      case UPPER, LOWER ->
          symmetric
              ? a
              : Dense.of(n, n, (i, j) -> i == j ? 1 : a.at(i, j) / 2).triangle(this == UPPER);
      case FIRST_COLUMN_ZERO -> withoutColumns(a, 0, 1, symmetric);
      case LAST_COLUMN_ZERO -> withoutColumns(a, n - 1, n, symmetric);
      case HALF_THE_COLUMNS_ZERO -> withoutColumns(a, n / 2, n, symmetric);
      case NEAR_UNDERFLOW -> a.times(small);
      case NEAR_OVERFLOW -> a.times(1 / small);
      default -> a;
    };
  }

  private static Dense withoutColumns(Dense a, int from, int to, boolean rowsToo) {
    return Dense.of(
        a.rows(),
        a.columns(),
        (i, j) -> (j >= from && j < to) || (rowsToo && i >= from && i < to) ? 0 : a.at(i, j));
  }
}
