package dev.batchgemm.kernels.internal.factor;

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
  SOLVE(1, "lu.h", "Solve", in("A", N, N), in("B", N, R), out("X", N, R)),
  /**
   * A X = B, for one triangle of A. Flags: {@link #UPPER}, {@link #UNIT_DIAGONAL}, {@link
   * #LENIENT}.
   */
  TRIANGULAR_SOLVE(
      2, "triangular.h", "TriangularSolve", in("A", N, N), in("B", N, R), out("X", N, R)),
  /** The inverse. */
  INVERSE(3, "lu.h", "Inverse", in("A", N, N), out("the inverse", N, N)),
  /** The determinant. */
  DETERMINANT(4, "lu.h", "Determinant", in("A", N, N), out("the determinant")),
  /** Its sign, and the logarithm of its magnitude. */
  LOG_DETERMINANT(
      5, "lu.h", "LogDeterminant", in("A", N, N), out("the sign"), out("the logarithm")),
  /** L below the diagonal and U from it on. Row i of L U is row permutation[i] of A. */
  LU(6, "lu.h", "Lu", in("A", N, N), out("LU", N, N), out("the permutation", N).ofIntegers()),
  /** A X = B, from what {@link #LU} gave. */
  LU_SOLVE(
      7,
      "lu.h",
      "LuSolve",
      in("LU", N, N),
      in("the permutation", N).ofIntegers(),
      in("B", N, R),
      out("X", N, R)),
  /**
   * L L' = A, from A's lower triangle. With a tolerance above 0, mirrored entries may differ by no
   * more than 1e-6, or than the tolerance times the sum of their two diagonal entries.
   */
  CHOLESKY(8, "cholesky.h", "Cholesky", in("A", N, N), out("L", N, N)),
  /** L L' X = B. */
  CHOLESKY_SOLVE(9, "cholesky.h", "CholeskySolve", in("L", N, N), in("B", N, R), out("X", N, R)),
  /** The logarithm of the determinant, by way of {@link #CHOLESKY}, whose tolerance it has. */
  CHOLESKY_LOG_DETERMINANT(
      10, "cholesky.h", "CholeskyLogDeterminant", in("A", N, N), out("the logarithm")),
  /**
   * One triangle, with zeros in the other, as gradients need it. Flags: {@link #UPPER}, and at most
   * one of those for the diagonal.
   */
  TRIANGLE(11, "triangular.h", "Triangle", in("A", N, N), out("the triangle", N, N));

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

  private final int code;
  private final String header;
  private final String body;
  private final List<Slot> inputs;
  private final List<Slot> outputs;
  private final List<Slot> slots;

  FactorRoutine(int code, String header, String body, Slot... operands) {
    this.code = code;
    this.header = header;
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

  /** Returns the header that holds its body. */
  public String header() {
    return header;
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
}
