package dev.batchgemm.ops;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LEAST_SQUARES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SINGULAR_VALUES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SYMMETRIC_EIGEN;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SYMMETRIC_EIGENVALUES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.TRIANGULAR_SOLVE;
import static java.util.Objects.requireNonNull;

import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.FactorOp;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.List;
import java.util.function.Supplier;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Solves and factors batches of matrices, which are an array's last two axes.
 *
 * <p>Batch axes broadcast as in NumPy, and a matrix that is shared is factored once. Any view works
 * as input and as output, and an output may overlap an input. The arrays are all FLOAT, all DOUBLE,
 * all HALF or all BFLOAT16. Right-hand sides are {@code [..., n, r]}, or one vector {@code [n]}.
 * Any number of threads may call at once.
 *
 * <p>Bad arguments throw as those of {@link BatchGemm} do, before anything is written. A matrix
 * that has no result gives a {@link dev.batchgemm.kernels.MatrixException}, unless the call asks
 * for {@link Outputs#withStatus a status}. A NaN is no failure, and stays in its own matrix.
 */
public final class BatchLinalg {
  private BatchLinalg() {}

  /** Returns X such that {@code a * X = b}, by LU with partial pivoting. */
  public static INDArray solve(INDArray a, INDArray b) {
    return solve(a, b, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray solve(INDArray a, INDArray b, Outputs outputs) {
    return run(Request.of(SOLVE), outputs, a, b).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable solve(SDVariable a, SDVariable b) {
    return FactorOp.addToGraph(Request.of(SOLVE), a, b).get(0);
  }

  /** Returns X such that {@code T * X = b}, where T is one triangle of {@code a}. */
  public static INDArray solveTriangular(INDArray a, INDArray b, Triangle triangle) {
    return solveTriangular(a, b, triangle, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray solveTriangular(
      INDArray a, INDArray b, Triangle triangle, Outputs outputs) {
    return run(triangular(triangle), outputs, a, b).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable solveTriangular(SDVariable a, SDVariable b, Triangle triangle) {
    return FactorOp.addToGraph(triangular(triangle), a, b).get(0);
  }

  /** Returns the inverse. */
  public static INDArray inverse(INDArray a) {
    return inverse(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray inverse(INDArray a, Outputs outputs) {
    return run(Request.of(INVERSE), outputs, a).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable inverse(SDVariable a) {
    return FactorOp.addToGraph(Request.of(INVERSE), a).get(0);
  }

  /** Returns the determinant, as {@code [...]}; 0 for a singular matrix. */
  public static INDArray determinant(INDArray a) {
    return determinant(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray determinant(INDArray a, Outputs outputs) {
    return run(Request.of(DETERMINANT), outputs, a).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable determinant(SDVariable a) {
    return FactorOp.addToGraph(Request.of(DETERMINANT), a).get(0);
  }

  /** Returns the sign of the determinant, and the logarithm of its magnitude. */
  public static LogDeterminant<INDArray> logDeterminant(INDArray a) {
    return logDeterminant(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static LogDeterminant<INDArray> logDeterminant(INDArray a, Outputs outputs) {
    List<INDArray> results = run(Request.of(LOG_DETERMINANT), outputs, a);
    return new LogDeterminant<>(results.get(0), results.get(1));
  }

  /** The same, in the graph of its operands. */
  public static LogDeterminant<SDVariable> logDeterminant(SDVariable a) {
    List<SDVariable> results = FactorOp.addToGraph(Request.of(LOG_DETERMINANT), a);
    return new LogDeterminant<>(results.get(0), results.get(1));
  }

  /**
   * Returns the LU factors, for {@link #luSolve}. A singular matrix has them too, with a 0 on the
   * diagonal.
   */
  public static Lu<INDArray> lu(INDArray a) {
    return lu(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static Lu<INDArray> lu(INDArray a, Outputs outputs) {
    List<INDArray> results = run(Request.of(LU), outputs, a);
    return new Lu<>(results.get(0), results.get(1));
  }

  /** The same, in the graph of its operands. */
  public static Lu<SDVariable> lu(SDVariable a) {
    List<SDVariable> results = FactorOp.addToGraph(Request.of(LU), a);
    return new Lu<>(results.get(0), results.get(1));
  }

  /** Returns X such that {@code A * X = b}, for the A that was factored. */
  public static INDArray luSolve(Lu<INDArray> lu, INDArray b) {
    return luSolve(lu, b, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray luSolve(Lu<INDArray> lu, INDArray b, Outputs outputs) {
    return run(Request.of(LU_SOLVE), outputs, checked(lu).factors(), lu.permutation(), b).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable luSolve(Lu<SDVariable> lu, SDVariable b) {
    return FactorOp.addToGraph(Request.of(LU_SOLVE), checked(lu).factors(), lu.permutation(), b)
        .get(0);
  }

  /**
   * Returns the lower triangular L with {@code L * L' = a}. Only the lower triangle of {@code a}
   * counts.
   */
  public static INDArray cholesky(INDArray a) {
    return cholesky(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray cholesky(INDArray a, Outputs outputs) {
    return run(Request.of(CHOLESKY), outputs, a).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable cholesky(SDVariable a) {
    return FactorOp.addToGraph(Request.of(CHOLESKY), a).get(0);
  }

  /** Returns X such that {@code l * l' * X = b}. Only the lower triangle of {@code l} counts. */
  public static INDArray choleskySolve(INDArray l, INDArray b) {
    return choleskySolve(l, b, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray choleskySolve(INDArray l, INDArray b, Outputs outputs) {
    return run(Request.of(CHOLESKY_SOLVE), outputs, l, b).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable choleskySolve(SDVariable l, SDVariable b) {
    return FactorOp.addToGraph(Request.of(CHOLESKY_SOLVE), l, b).get(0);
  }

  /**
   * Returns the eigenvalues in ascending order, as {@code [..., n]}. Only the lower triangle of
   * {@code a} counts.
   */
  public static INDArray symmetricEigenvalues(INDArray a) {
    return symmetricEigenvalues(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray symmetricEigenvalues(INDArray a, Outputs outputs) {
    return run(Request.of(SYMMETRIC_EIGENVALUES), outputs, a).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable symmetricEigenvalues(SDVariable a) {
    return FactorOp.addToGraph(Request.of(SYMMETRIC_EIGENVALUES), a).get(0);
  }

  /** Returns eigenvalues and eigenvectors. Only the lower triangle of {@code a} counts. */
  public static SymmetricEigen<INDArray> symmetricEigen(INDArray a) {
    return symmetricEigen(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static SymmetricEigen<INDArray> symmetricEigen(INDArray a, Outputs outputs) {
    return asSymmetricEigen(run(Request.of(SYMMETRIC_EIGEN), outputs, a));
  }

  /** The same, in the graph of its operands. */
  public static SymmetricEigen<SDVariable> symmetricEigen(SDVariable a) {
    return asSymmetricEigen(FactorOp.addToGraph(Request.of(SYMMETRIC_EIGEN), a));
  }

  /** Returns the singular values in descending order, as {@code [..., min(m, n)]}. */
  public static INDArray singularValues(INDArray a) {
    return singularValues(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray singularValues(INDArray a, Outputs outputs) {
    return run(Request.of(SINGULAR_VALUES), outputs, a).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable singularValues(SDVariable a) {
    return FactorOp.addToGraph(Request.of(SINGULAR_VALUES), a).get(0);
  }

  /** Returns the thin singular value decomposition. */
  public static Svd<INDArray> svd(INDArray a) {
    return svd(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static Svd<INDArray> svd(INDArray a, Outputs outputs) {
    return asSvd(run(Request.of(SVD), outputs, a));
  }

  /** The same, in the graph of its operands. */
  public static Svd<SDVariable> svd(SDVariable a) {
    return asSvd(FactorOp.addToGraph(Request.of(SVD), a));
  }

  /** Returns the singular value decomposition with square U and Vt. */
  public static Svd<INDArray> fullSvd(INDArray a) {
    return fullSvd(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static Svd<INDArray> fullSvd(INDArray a, Outputs outputs) {
    return asSvd(run(Request.of(FULL_SVD), outputs, a));
  }

  /** The same, in the graph of its operands. */
  public static Svd<SDVariable> fullSvd(SDVariable a) {
    return asSvd(FactorOp.addToGraph(Request.of(FULL_SVD), a));
  }

  /** Returns the thin QR decomposition. */
  public static Qr<INDArray> qr(INDArray a) {
    return qr(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static Qr<INDArray> qr(INDArray a, Outputs outputs) {
    return asQr(run(Request.of(QR), outputs, a));
  }

  /** The same, in the graph of its operands. */
  public static Qr<SDVariable> qr(SDVariable a) {
    return asQr(FactorOp.addToGraph(Request.of(QR), a));
  }

  /** Returns the QR decomposition with a square Q. */
  public static Qr<INDArray> fullQr(INDArray a) {
    return fullQr(a, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static Qr<INDArray> fullQr(INDArray a, Outputs outputs) {
    return asQr(run(Request.of(FULL_QR), outputs, a));
  }

  /** The same, in the graph of its operands. */
  public static Qr<SDVariable> fullQr(SDVariable a) {
    return asQr(FactorOp.addToGraph(Request.of(FULL_QR), a));
  }

  /**
   * Returns the X of least norm among those that take {@code a * X} nearest to {@code b}. Singular
   * values up to {@code epsilon * max(m, n)} times the largest count as 0.
   */
  public static INDArray leastSquares(INDArray a, INDArray b) {
    return leastSquares(a, b, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray leastSquares(INDArray a, INDArray b, Outputs outputs) {
    return run(Request.of(LEAST_SQUARES), outputs, a, b).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable leastSquares(SDVariable a, SDVariable b) {
    return FactorOp.addToGraph(Request.of(LEAST_SQUARES), a, b).get(0);
  }

  /** The same, where singular values up to {@code rcond} times the largest count as 0. */
  public static INDArray leastSquares(INDArray a, INDArray b, double rcond) {
    return leastSquares(a, b, rcond, Outputs.NEW);
  }

  /** The same, into given arrays or with a status. */
  public static INDArray leastSquares(INDArray a, INDArray b, double rcond, Outputs outputs) {
    return run(truncated(rcond), outputs, a, b).get(0);
  }

  /** The same, in the graph of its operands. */
  public static SDVariable leastSquares(SDVariable a, SDVariable b, double rcond) {
    return FactorOp.addToGraph(truncated(rcond), a, b).get(0);
  }

  /** Says how a call on these inputs would run, without running it. */
  public static LinalgExplanation explain(LinalgOperation operation, INDArray... inputs) {
    return explain(operation, Outputs.NEW, inputs);
  }

  /** The same, for a call into given arrays or with a status. */
  public static LinalgExplanation explain(
      LinalgOperation operation, Outputs outputs, INDArray... inputs) {
    requireNonNull(operation, "operation is null; expected a LinalgOperation");
    return new FactorCall(Request.of(operation.routine()), inputs)
        .explain(ActiveBackend.platform(), checked(outputs).results(), outputs.status());
  }

  private static List<INDArray> run(Request request, Outputs outputs, INDArray... inputs) {
    Supplier<List<INDArray>> call =
        () ->
            new FactorCall(request, inputs)
                .run(ActiveBackend.platform(), checked(outputs).results(), outputs.status());
    return ActiveBackend.isProfiling() ? new FactorOp(request).profile(call, inputs) : call.get();
  }

  private static Request triangular(Triangle triangle) {
    requireNonNull(triangle, "triangle is null; expected Triangle.LOWER or the like");
    return Request.of(TRIANGULAR_SOLVE).withFlags(triangle.flags());
  }

  private static Request truncated(double rcond) {
    return Request.of(LEAST_SQUARES).withTolerance(FactorShape.toleranceOf(rcond));
  }

  private static <T> SymmetricEigen<T> asSymmetricEigen(List<T> results) {
    return new SymmetricEigen<>(results.get(0), results.get(1));
  }

  private static <T> Svd<T> asSvd(List<T> results) {
    return new Svd<>(results.get(0), results.get(1), results.get(2));
  }

  private static <T> Qr<T> asQr(List<T> results) {
    return new Qr<>(results.get(0), results.get(1));
  }

  private static Outputs checked(Outputs outputs) {
    return requireNonNull(outputs, "outputs is null; expected Outputs.NEW or the like");
  }

  private static <T> Lu<T> checked(Lu<T> lu) {
    return requireNonNull(lu, "lu is null; expected what BatchLinalg.lu gave");
  }
}
