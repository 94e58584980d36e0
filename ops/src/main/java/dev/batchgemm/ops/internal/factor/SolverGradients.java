package dev.batchgemm.ops.internal.factor;

import static dev.batchgemm.kernels.Op.N;
import static dev.batchgemm.kernels.Op.T;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.HALF_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UNIT_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UPPER;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.ZERO_DIAGONAL;
import static dev.batchgemm.ops.internal.factor.Algebra.transposed;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.ops.internal.factor.FactorGradients.Forward;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The gradients of the solvers. G is that of the result, and a prime transposes. */
final class SolverGradients {
  private static final int LOWER = 0;

  private final Algebra algebra;
  private final Request request;
  private final Forward forward;
  private final INDArray a;
  private final INDArray result;
  private final INDArray g;

  SolverGradients(Algebra algebra, Request request, Forward forward) {
    this.algebra = algebra;
    this.request = request;
    this.forward = forward;
    this.a = forward.inputs().get(0);
    this.result = forward.results().get(0);
    this.g = forward.upstream().get(0);
  }

  /** B gets Y = inv(A') G, and A gets -Y X'. */
  List<INDArray> solve() {
    INDArray y = algebra.run(Request.of(FactorRoutine.SOLVE).withTransposed(true), a, g);
    return withSides(algebra.outerFor(a, -1, y, result), y);
  }

  /** As a solve, of which only the triangle's entries count. */
  List<INDArray> triangularSolve() {
    int flags = request.flags();
    INDArray y = algebra.solveTransposed(a, flags, g);
    int used = (flags & UPPER) | ((flags & UNIT_DIAGONAL) != 0 ? ZERO_DIAGONAL : 0);
    return withSides(algebra.triangle(algebra.outerFor(a, -1, y, result), used), y);
  }

  /** -X' G X'. */
  List<INDArray> inverse() {
    return List.of(algebra.times(-1, algebra.times(1, result, T, g, N), N, result, T));
  }

  /** G det(A) inv(A'). */
  List<INDArray> determinant() {
    return List.of(algebra.scaled(algebra.scaled(inverseTransposed(), result), g));
  }

  /** G inv(A'), for the logarithm. The sign is constant. */
  List<INDArray> logDeterminant() {
    return List.of(algebra.scaled(inverseTransposed(), forward.upstream().get(1)));
  }

  /** The same, as A is symmetric. */
  List<INDArray> choleskyLogDeterminant() {
    return List.of(ofSymmetric(algebra.scaled(inverseTransposed(), g)));
  }

  /** P' inv(L') M inv(U'), where M is L' G below the diagonal and G U' from it on. */
  List<INDArray> lu() {
    INDArray l = algebra.triangle(result, UNIT_DIAGONAL);
    INDArray u = algebra.triangle(result, UPPER);
    INDArray m = packed(algebra.times(1, l, T, g, N), algebra.times(1, g, N, u, T));
    INDArray left = algebra.solveTransposed(l, UNIT_DIAGONAL, m);
    INDArray both = algebra.solveTransposed(transposed(u), LOWER, transposed(left));
    return List.of(algebra.times(1, permutationMatrix(forward.results().get(1)), T, both, T));
  }

  /** With Y = inv(U') G and Z = inv(L') Y: U gets -Y X', L gets -Z (U X)', and B gets P' Z. */
  List<INDArray> luSolve() {
    INDArray y = algebra.solveTransposed(a, UPPER, g);
    INDArray z = algebra.solveTransposed(a, UNIT_DIAGONAL, y);
    INDArray ux = algebra.times(1, algebra.triangle(a, UPPER), N, result, N);
    return withSides(
        packed(algebra.outerFor(a, -1, z, ux), algebra.outerFor(a, -1, y, result)),
        algebra.times(1, permutationMatrix(forward.inputs().get(1)), T, z, N));
  }

  /** inv(L') M inv(L), where M is the lower triangle of L' G with half its diagonal. */
  List<INDArray> cholesky() {
    INDArray used = algebra.triangle(g, LOWER);
    INDArray m = algebra.triangle(algebra.times(1, result, T, used, N), HALF_DIAGONAL);
    INDArray left = algebra.solveTransposed(result, LOWER, m);
    return List.of(ofSymmetric(algebra.solveTransposed(result, LOWER, transposed(left))));
  }

  /** B gets Y = inv(L L') G, and L gets -(Y X' + X Y') L. */
  List<INDArray> choleskySolve() {
    INDArray y = algebra.run(Request.of(FactorRoutine.CHOLESKY_SOLVE), a, g);
    INDArray s = algebra.outerFor(a, -1, y, result);
    INDArray both = algebra.add(algebra.outerFor(a, -1, result, y), 1, s);
    INDArray ofL = algebra.times(1, both, N, algebra.triangle(a, LOWER), N);
    return withSides(algebra.triangle(ofL, LOWER), y);
  }

  private List<INDArray> withSides(INDArray ofMatrix, INDArray ofSides) {
    INDArray b = forward.inputs().get(forward.inputs().size() - 1);
    return List.of(ofMatrix, algebra.summedFor(b, ofSides));
  }

  private INDArray inverseTransposed() {
    return algebra.run(Request.of(FactorRoutine.INVERSE).withTransposed(true), a);
  }

  /** Returns one matrix below the diagonal, and another from it on. */
  private INDArray packed(INDArray lower, INDArray upper) {
    return algebra.add(algebra.triangle(lower, ZERO_DIAGONAL), 1, algebra.triangle(upper, UPPER));
  }

  private INDArray permutationMatrix(INDArray permutation) {
    INDArray identity = algebra.identity(a.dataType(), a.size(a.rank() - 1));
    return algebra.run(Request.of(FactorRoutine.LU_SOLVE), identity, permutation, identity);
  }

  /**
   * Returns the gradient of a matrix that is taken to be symmetric. It goes to the lower triangle,
   * which is all that was read; but where symmetry is checked, a step along it has to keep that.
   */
  private INDArray ofSymmetric(INDArray s) {
    INDArray identity = algebra.identity(s.dataType(), s.size(s.rank() - 1));
    double share = request.tolerance() > 0 ? 0.5 : 1;
    INDArray both = algebra.add(algebra.times(share, identity, N, s, T), share, s);
    return request.tolerance() > 0 ? both : algebra.triangle(both, HALF_DIAGONAL);
  }
}
