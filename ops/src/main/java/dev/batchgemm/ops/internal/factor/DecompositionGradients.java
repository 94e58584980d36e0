package dev.batchgemm.ops.internal.factor;

import static dev.batchgemm.kernels.Op.N;
import static dev.batchgemm.kernels.Op.T;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.COLUMN_QUOTIENTS;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.GAP_QUOTIENTS;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.HALF_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SYMMETRIC_EIGEN;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UPPER;
import static dev.batchgemm.ops.internal.factor.Algebra.columns;
import static dev.batchgemm.ops.internal.factor.Algebra.transposed;

import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.factor.FactorGradients.Forward;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The gradients of the decompositions. gX is that of X, and a prime transposes. */
final class DecompositionGradients {
  private final Algebra algebra;
  private final Request request;
  private final Forward forward;
  private final INDArray a;
  private final long m;
  private final long n;
  private final long k;

  DecompositionGradients(Algebra algebra, Request request, Forward forward) {
    this.algebra = algebra;
    this.request = request;
    this.forward = forward;
    this.a = forward.inputs().get(0);
    this.m = a.size(a.rank() - 2);
    this.n = a.size(a.rank() - 1);
    this.k = Math.min(m, n);
  }

  /** V diag(gW) V', which divides by no gap. */
  List<INDArray> eigenvalues() {
    List<INDArray> eigen = algebra.runAll(Request.of(SYMMETRIC_EIGEN), a);
    return ofLowerTriangle(eigen.get(1), diagonal(upstream(0)));
  }

  /** V M V', where M has gW on its diagonal, and off it the skew part of V' gV over the gaps. */
  List<INDArray> eigen() {
    INDArray turn = algebra.times(0.25, result(1), T, upstream(1), N);
    return ofLowerTriangle(result(1), overGaps(turn, turn, result(0), upstream(0)));
  }

  /** U diag(gS) V'. */
  List<INDArray> singularValues() {
    List<INDArray> svd = algebra.runAll(Request.of(SVD), a);
    INDArray left = algebra.times(1, svd.get(0), N, diagonal(upstream(0)), N);
    return List.of(algebra.times(1, left, N, svd.get(2), N));
  }

  /**
   * U M V' as for eigenvectors, and a term for vectors of the longer side that leave their span.
   */
  List<INDArray> svd() {
    Basis u = thin(result(0), upstream(0));
    Basis v = thin(transposed(result(2)), transposed(upstream(2)));
    INDArray middle = overGaps(halfTurn(u), halfTurn(v), result(1), upstream(1));
    INDArray left = algebra.times(1, u.vectors, N, middle, N);
    INDArray gradient = algebra.times(1, left, N, v.vectors, T);
    if (m > n) {
      algebra.addProduct(gradient, 1, outward(u), N, v.vectors, T);
    } else if (m < n) {
      algebra.addProduct(gradient, 1, u.vectors, N, outward(v), T);
    }
    return List.of(gradient);
  }

  /**
   * (gQ + Q M) inv(R'), where M is the lower triangle of R gR' - gQ' Q and its mirror image. Of a
   * wide matrix that is the leading square; the other columns are Q times those of R.
   */
  List<INDArray> qr() {
    Basis q = thin(result(0), upstream(0));
    INDArray r = leadingSquare(result(1));
    if (m < n) {
      algebra.addProduct(q.gradient, 1, columns(a, k, n), N, columns(upstream(1), k, n), T);
    }
    INDArray both = algebra.times(1, r, N, algebra.triangle(leadingSquare(upstream(1)), UPPER), T);
    algebra.addProduct(both, -1, q.gradient, T, q.vectors, N);
    INDArray lower = algebra.triangle(both, HALF_DIAGONAL);
    algebra.addProduct(q.gradient, 1, q.vectors, N, lower, N);
    algebra.addProduct(q.gradient, 1, q.vectors, N, lower, T);
    INDArray leading =
        transposed(algebra.solveTransposed(transposed(r), 0, transposed(q.gradient)));
    if (m >= n) {
      return List.of(leading);
    }
    INDArray gradient = algebra.times(1, q.vectors, N, upstream(1), N);
    Copies.assign(columns(gradient, 0, k), leading);
    return List.of(gradient);
  }

  /**
   * With P the pseudo-inverse, B gets Y = P' gX, and A gets -Y X' + (B - A X) (P Y)' + P' X (gX -
   * A' Y)'.
   */
  List<INDArray> leastSquares() {
    INDArray b = forward.inputs().get(1);
    INDArray x = result(0);
    Request ofTranspose = request.withTransposed(true);
    INDArray y = algebra.run(ofTranspose, a, upstream(0));
    INDArray z = algebra.run(request.withTransposed(false), a, y);
    INDArray unseen = algebra.addProduct(copy(upstream(0)), -1, a, T, y, N);
    INDArray gradient = algebra.outerFor(a, -1, y, x);
    algebra.addProduct(gradient, 1, b, N, z, T);
    algebra.addProduct(gradient, -1, algebra.times(1, a, N, x, N), N, z, T);
    algebra.addProduct(gradient, 1, algebra.run(ofTranspose, a, x), N, unseen, T);
    return List.of(gradient, algebra.summedFor(b, y));
  }

  /** Returns the gradient V M V' of a symmetric matrix, for the triangle that was read. */
  private List<INDArray> ofLowerTriangle(INDArray v, INDArray middle) {
    INDArray twice = algebra.times(2, algebra.times(1, v, N, middle, N), N, v, T);
    return List.of(algebra.triangle(twice, HALF_DIAGONAL));
  }

  private INDArray overGaps(INDArray x, INDArray y, INDArray values, INDArray diagonal) {
    return algebra.run(Request.of(GAP_QUOTIENTS), x, y, values, diagonal);
  }

  private INDArray diagonal(INDArray values) {
    INDArray symmetric = algebra.identity(a.dataType(), k);
    return overGaps(symmetric, symmetric, values, values);
  }

  private INDArray halfTurn(Basis basis) {
    return algebra.times(0.5, basis.vectors, T, basis.gradient, N);
  }

  /** Returns (I - U U') gU inv(S). */
  private INDArray outward(Basis u) {
    INDArray rest = algebra.addProduct(copy(u.gradient), -2, u.vectors, N, halfTurn(u), N);
    return algebra.run(Request.of(COLUMN_QUOTIENTS), rest, result(1));
  }

  /** Returns the first k columns. The others turn no more than keeps them orthogonal to those. */
  private Basis thin(INDArray vectors, INDArray gradient) {
    long count = vectors.size(vectors.rank() - 1);
    Basis first = new Basis(columns(vectors, 0, k), copy(columns(gradient, 0, k)));
    if (count > k) {
      INDArray pull = algebra.times(1, columns(gradient, k, count), T, first.vectors, N);
      algebra.addProduct(first.gradient, -1, columns(vectors, k, count), N, pull, N);
    }
    return first;
  }

  private INDArray leadingSquare(INDArray x) {
    return transposed(columns(transposed(columns(x, 0, k)), 0, k));
  }

  private INDArray copy(INDArray x) {
    return algebra.copy(x, x.dataType());
  }

  private INDArray result(int i) {
    return forward.results().get(i);
  }

  private INDArray upstream(int i) {
    return forward.upstream().get(i);
  }

  /** Orthonormal columns, and a copy of their gradient. */
  private record Basis(INDArray vectors, INDArray gradient) {}
}
