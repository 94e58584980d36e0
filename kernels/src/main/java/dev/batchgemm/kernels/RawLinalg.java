package dev.batchgemm.kernels;

import static java.util.Objects.requireNonNull;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuSettings;
import dev.batchgemm.kernels.internal.factor.RawFactor;
import org.bytedeco.javacpp.Pointer;

/**
 * The solvers and decompositions on raw memory, with the leading dimensions of {@link
 * RawGemm#uniform}. Only BatchGemm implements this interface, and it may gain methods.
 *
 * <p>Matrices are column-major. A and its factors are {@code n x n}, and B and X are {@code n x r}.
 * Where a call takes m, A is {@code m x n}, and k is the lesser of the two. An operand that is a
 * bare pointer is dense: each matrix's number, its values, or its permutation of n 32-bit integers.
 * A pointer is used from its position on, and is checked against its capacity if it has one. A
 * result may overlap an input, which costs a copy unless it lies exactly in its place. The results
 * of a bad matrix are NaN, also then. Bad arguments throw {@link IllegalArgumentException} before
 * anything is written. Any number of threads may call at once.
 */
public interface RawLinalg {
  /**
   * Evenly spaced matrices: entry (i, j) of matrix p is {@code data[i + j * ld + p * ld2]}.
   *
   * @param data the first entry
   * @param ld the entries from one column to the next
   * @param ld2 the entries from one matrix to the next; 0 shares an input
   */
  record Uniform(Pointer data, long ld, long ld2) {
    /** Refuses null. */
    public Uniform {
      requireNonNull(data, "data is null; expected a pointer");
    }
  }

  /**
   * What all matrices of a call have in common.
   *
   * @param type any real type
   * @param n the columns of each
   * @param count how many there are
   * @param status gets a 32-bit {@link MatrixStatus#code} for each. If it is a null pointer, a bad
   *     matrix gives a {@link MatrixException} once all results are written
   */
  record Batch(ElementType type, long n, long count, Pointer status) {
    /** Refuses null, and a negative count. */
    public Batch {
      requireNonNull(type, "type is null; expected an ElementType");
      requireNonNull(status, "status is null; expected a pointer, which may be a null one");
      if (count < 0) {
        throw new IllegalArgumentException("count is " + count + "; expected 0 or more");
      }
    }

    /** Asks for no status. */
    public Batch(ElementType type, long n, long count) {
      this(type, n, count, new Pointer());
    }
  }

  /** Returns the routines on host memory. {@code CudaLinalg} has those on a GPU's. */
  static RawLinalg onHost() {
    return new RawFactor(CpuDevice.preferred(CpuSettings::threads));
  }

  /** Solves {@code A X = B}, by LU with partial pivoting. */
  void solve(Batch batch, long r, Uniform a, Uniform b, Uniform x);

  /** Solves {@code op(T) X = B}, for the triangle T of A. The letters are those of BLAS's trsm. */
  void solveTriangular(
      Batch batch, char uplo, char trans, char diag, long r, Uniform a, Uniform b, Uniform x);

  /** Inverts A. */
  void inverse(Batch batch, Uniform a, Uniform inverse);

  /** Gives the determinant, which is 0 for a singular matrix. */
  void determinant(Batch batch, Uniform a, Pointer values);

  /** Gives the determinant's sign, and the natural logarithm of its magnitude. */
  void logDeterminant(Batch batch, Uniform a, Pointer signs, Pointer logarithms);

  /**
   * Gives L below the diagonal and U from it on. Row i of L U is row permutation[i] of A, from 0.
   */
  void lu(Batch batch, Uniform a, Uniform lu, Pointer permutations);

  /** Solves {@code A X = B} with what {@link #lu} gave. Shared factors have one permutation. */
  void luSolve(Batch batch, long r, Uniform lu, Pointer permutations, Uniform b, Uniform x);

  /** Gives the lower triangular L with {@code L L' = A}, from A's lower triangle. */
  void cholesky(Batch batch, Uniform a, Uniform l);

  /** Solves {@code L L' X = B}. */
  void choleskySolve(Batch batch, long r, Uniform l, Uniform b, Uniform x);

  /** Gives the n eigenvalues, ascending, from A's lower triangle. */
  void symmetricEigenvalues(Batch batch, Uniform a, Pointer values);

  /** The same, with a column of {@code vectors} for each. */
  void symmetricEigen(Batch batch, Uniform a, Pointer values, Uniform vectors);

  /** Gives the k singular values, descending. */
  void singularValues(Batch batch, long m, Uniform a, Pointer s);

  /** Gives {@code U diag(s) Vt = A}, with U of {@code m x k} and Vt of {@code k x n}. */
  void svd(Batch batch, long m, Uniform a, Uniform u, Pointer s, Uniform vt);

  /** The same, with U of {@code m x m} and Vt of {@code n x n}. */
  void fullSvd(Batch batch, long m, Uniform a, Uniform u, Pointer s, Uniform vt);

  /** Gives {@code Q R = A}, with Q of {@code m x k} and R of {@code k x n}. */
  void qr(Batch batch, long m, Uniform a, Uniform q, Uniform r);

  /** The same, with Q of {@code m x m} and R of {@code m x n}. */
  void fullQr(Batch batch, long m, Uniform a, Uniform q, Uniform r);

  /**
   * Gives the least X that takes A X nearest to B, which is {@code m x r}. Singular values up to
   * {@code epsilon * max(m, n)} times the largest count as 0.
   */
  void leastSquares(Batch batch, long m, long r, Uniform a, Uniform b, Uniform x);

  /** The same, where singular values up to {@code rcond} times the largest count as 0. */
  void leastSquares(Batch batch, long m, long r, double rcond, Uniform a, Uniform b, Uniform x);
}
