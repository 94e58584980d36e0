package dev.batchgemm.kernels.internal.factor;

import static dev.batchgemm.kernels.internal.factor.Extent.K;
import static dev.batchgemm.kernels.internal.factor.Extent.M;
import static dev.batchgemm.kernels.internal.factor.Extent.N;
import static dev.batchgemm.kernels.internal.factor.Extent.R;
import static dev.batchgemm.kernels.internal.factor.Slot.in;
import static dev.batchgemm.kernels.internal.factor.Slot.out;

import java.util.List;
import java.util.stream.Stream;

/**
 * The table of routines. Each has a body for our kernels, in the headers that are resources of this
 * package, and one for Java and LAPACK, in {@code HostBodies}. Inputs come before outputs, and
 * there are at most five operands.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lists are.
public enum FactorRoutine {
  /** A X = B, with partial pivoting. Flag: {@link #LENIENT}. */
  SOLVE(1, "Solve", in("A", N, N), in("B", N, R), out("X", N, R)),
  /**
   * A X = B, for one triangle of A. Flags: {@link #UPPER}, {@link #UNIT_DIAGONAL}, {@link
   * #LENIENT}.
   */
  TRIANGULAR_SOLVE(2, "TriangularSolve", in("A", N, N), in("B", N, R), out("X", N, R)),
  /** The inverse. */
  INVERSE(3, "Inverse", in("A", N, N), out("the inverse", N, N)),
  /** The determinant. */
  DETERMINANT(4, "Determinant", in("A", N, N), out("the determinant")),
  /** Its sign, and the logarithm of its magnitude. */
  LOG_DETERMINANT(5, "LogDeterminant", in("A", N, N), out("the sign"), out("the logarithm")),
  /** L below the diagonal and U from it on. Row i of L U is row permutation[i] of A. */
  LU(6, "Lu", in("A", N, N), out("LU", N, N), out("the permutation", N).ofIntegers()),
  /** A X = B, from what {@link #LU} gave. */
  LU_SOLVE(
      7,
      "LuSolve",
      in("LU", N, N),
      in("the permutation", N).ofIntegers(),
      in("B", N, R),
      out("X", N, R)),
  /**
   * L L' = A, from A's lower triangle. With a tolerance above 0, mirrored entries may differ by no
   * more than 1e-6, or than the tolerance times the sum of their two diagonal entries.
   */
  CHOLESKY(8, "Cholesky", in("A", N, N), out("L", N, N)),
  /** L L' X = B. */
  CHOLESKY_SOLVE(9, "CholeskySolve", in("L", N, N), in("B", N, R), out("X", N, R)),
  /** The logarithm of the determinant, by way of {@link #CHOLESKY}, whose tolerance it has. */
  CHOLESKY_LOG_DETERMINANT(10, "CholeskyLogDeterminant", in("A", N, N), out("the logarithm")),
  /**
   * One triangle, with zeros in the other, as gradients need it. Flags: {@link #UPPER}, and at most
   * one of those for the diagonal.
   */
  TRIANGLE(11, "Triangle", in("A", N, N), out("the triangle", N, N)),
  /** Ascending, from A's lower triangle. */
  SYMMETRIC_EIGENVALUES(12, "SymmetricEigenvalues", in("A", N, N), out("the values", N)),
  /** The same, with a column for each. */
  SYMMETRIC_EIGEN(
      13, "SymmetricEigen", in("A", N, N), out("the values", N), out("the vectors", N, N)),
  /** Descending. */
  SINGULAR_VALUES(14, "SingularValues", in("A", M, N), out("S", K)),
  /** U diag(S) Vt = A. */
  SVD(15, "Svd", in("A", M, N), out("U", M, K), out("S", K), out("Vt", K, N)),
  /** The same, with U and Vt completed to squares. */
  FULL_SVD(16, "FullSvd", in("A", M, N), out("U", M, M), out("S", K), out("Vt", N, N)),
  /** Q R = A, with LAPACK's signs. Flag: {@link #SIGNS_OF_DIAGONAL}. */
  QR(17, "Qr", in("A", M, N), out("Q", M, K), out("R", K, N)),
  /** The same, with Q completed to a square. */
  FULL_QR(18, "FullQr", in("A", M, N), out("Q", M, M), out("R", M, N)),
  /**
   * The least X that takes A X nearest to B. Singular values up to the tolerance times the largest
   * count as 0; a tolerance of 0 stands for epsilon times the longer side. Flag: {@link #RIDGE}.
   */
  LEAST_SQUARES(19, "LeastSquares", in("A", M, N), in("B", M, R), out("X", N, R)),
  /**
   * For gradients. With P = X - X' and Q = Y - Y', it is (P + Q) / (w[j] - w[i]) + (P - Q) / (w[j]
   * + w[i]) at (i, j), and d on the diagonal. 0 divided by anything is 0.
   */
  GAP_QUOTIENTS(
      20,
      "GapQuotients",
      in("X", N, N),
      in("Y", N, N),
      in("w", N),
      in("d", N),
      out("the quotients", N, N)),
  /** For gradients: column j of X divided by w[j]. 0 divided by anything is 0. */
  COLUMN_QUOTIENTS(21, "ColumnQuotients", in("X", M, N), in("w", N), out("the quotients", M, N));

  /** The upper triangle is meant, and not the lower. */
  public static final int UPPER = 1;

  /** The diagonal is taken to be 1. */
  public static final int UNIT_DIAGONAL = 2;

  /** The diagonal is taken to be 0. */
  public static final int ZERO_DIAGONAL = 4;

  /** The diagonal is halved. */
  public static final int HALF_DIAGONAL = 8;

  /**
   * As in ND4J's own ops, a 0 as the last pivot, or anywhere on the diagonal of a triangular
   * matrix, is no failure, and is divided by.
   */
  public static final int LENIENT = 16;

  /** As in ND4J's {@code qr}, a reflection makes R's diagonal positive just where A's is. */
  public static final int SIGNS_OF_DIAGONAL = 32;

  /**
   * As in ND4J's {@code lstsq}, the tolerance is the weight of X's square in what is minimised, and
   * a column's scale does not matter: a singular value counts as 0 only if it is what rounding
   * leaves of columns that cancel.
   */
  public static final int RIDGE = 64;

  /**
   * An iteration of ours gives up after one step. No known matrix uses up the usual bound, so this
   * is how to see what becomes of one that does.
   */
  public static final int ONE_STEP = 1024;

  private final int code;
  private final String body;
  private final List<Slot> inputs;
  private final List<Slot> outputs;
  private final List<Slot> slots;

  FactorRoutine(int code, String body, Slot... operands) {
    this.code = code;
    this.body = body;
    this.inputs = Stream.of(operands).filter(slot -> !slot.isOutput()).toList();
    this.outputs = Stream.of(operands).filter(Slot::isOutput).toList();
    this.slots = Stream.concat(Stream.of(operands), Stream.of(Slot.STATUS)).toList();
  }

  /** Returns the routine that a saved graph means by a code. */
  public static FactorRoutine of(long code) {
    for (FactorRoutine routine : values()) {
      if (routine.code == code) {
        return routine;
      }
    }
    throw new IllegalArgumentException(
        "The op's routine is %d, which is unknown. A later release of BatchGemm may have it."
            .formatted(code));
  }

  /** Returns the number by which saved graphs know it. It never changes, and nor do its flags. */
  public int code() {
    return code;
  }

  /** Returns the name of its body in C++. */
  public String body() {
    return body;
  }

  /** Returns what it reads. The first is the matrix that is factored. */
  public List<Slot> inputs() {
    return inputs;
  }

  /** Returns what it writes, but for the status. */
  public List<Slot> outputs() {
    return outputs;
  }

  /** Returns the inputs, the outputs and the status. */
  public List<Slot> slots() {
    return slots;
  }

  /** Returns whether it has right-hand sides. */
  public boolean hasSides() {
    return inputs.get(inputs.size() - 1).isSide();
  }

  /** Refuses a shape for which a factor, such as a full Q, is too large. */
  public void checkFactors(FactorShape shape) {
    for (Slot slot : outputs()) {
      if (!slot.isSide() && !FactorShape.fits(slot.rows(shape), slot.columns(shape))) {
        throw new IllegalArgumentException(
            "Each matrix of %s would be %d x %d; expected fewer than 2^31 entries"
                .formatted(slot.name(), slot.rows(shape), slot.columns(shape)));
      }
    }
  }
}
