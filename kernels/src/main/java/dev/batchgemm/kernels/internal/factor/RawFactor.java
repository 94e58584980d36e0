package dev.batchgemm.kernels.internal.factor;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.RawLinalg;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.RawArguments;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.Pointer;

/**
 * Runs routines on a caller's raw memory: checks it, and copies inputs that a result overlaps.
 *
 * @param device whose memory it is
 */
public record RawFactor(Device device) implements RawLinalg {
  @Override
  public void solve(Batch batch, long r, Uniform a, Uniform b, Uniform x) {
    run(FactorRoutine.SOLVE, batch, r, 0, Op.N, a, b, x);
  }

  @Override
  public void solveTriangular(
      Batch batch, char uplo, char trans, char diag, long r, Uniform a, Uniform b, Uniform x) {
    Op op = Op.of(trans) == Op.N ? Op.N : Op.T;
    int flags =
        (isFirst("uplo", uplo, "UL") == (op == Op.N) ? FactorRoutine.UPPER : 0)
            | (isFirst("diag", diag, "UN") ? FactorRoutine.UNIT_DIAGONAL : 0);
    run(FactorRoutine.TRIANGULAR_SOLVE, batch, r, flags, op, a, b, x);
  }

  @Override
  public void inverse(Batch batch, Uniform a, Uniform inverse) {
    run(FactorRoutine.INVERSE, batch, 0, 0, Op.N, a, inverse);
  }

  @Override
  public void determinant(Batch batch, Uniform a, Pointer values) {
    run(FactorRoutine.DETERMINANT, batch, 0, 0, Op.N, a, dense(values, 1));
  }

  @Override
  public void logDeterminant(Batch batch, Uniform a, Pointer signs, Pointer logarithms) {
    run(FactorRoutine.LOG_DETERMINANT, batch, 0, 0, Op.N, a, dense(signs, 1), dense(logarithms, 1));
  }

  @Override
  public void lu(Batch batch, Uniform a, Uniform lu, Pointer permutations) {
    run(FactorRoutine.LU, batch, 0, 0, Op.N, a, lu, dense(permutations, batch.n()));
  }

  @Override
  public void luSolve(Batch batch, long r, Uniform lu, Pointer permutations, Uniform b, Uniform x) {
    long n = batch.n();
    Uniform rows = new Uniform(permutations, Math.max(n, 1), lu.ld2() == 0 ? 0 : n);
    run(FactorRoutine.LU_SOLVE, batch, r, 0, Op.N, lu, rows, b, x);
  }

  @Override
  public void cholesky(Batch batch, Uniform a, Uniform l) {
    run(FactorRoutine.CHOLESKY, batch, 0, 0, Op.N, a, l);
  }

  @Override
  public void choleskySolve(Batch batch, long r, Uniform l, Uniform b, Uniform x) {
    run(FactorRoutine.CHOLESKY_SOLVE, batch, r, 0, Op.N, l, b, x);
  }

  @Override
  public void symmetricEigenvalues(Batch batch, Uniform a, Pointer values) {
    decompose(FactorRoutine.SYMMETRIC_EIGENVALUES, batch, batch.n(), a, dense(values, batch.n()));
  }

  @Override
  public void symmetricEigen(Batch batch, Uniform a, Pointer values, Uniform vectors) {
    decompose(
        FactorRoutine.SYMMETRIC_EIGEN, batch, batch.n(), a, dense(values, batch.n()), vectors);
  }

  @Override
  public void singularValues(Batch batch, long m, Uniform a, Pointer s) {
    decompose(FactorRoutine.SINGULAR_VALUES, batch, m, a, dense(s, Math.min(m, batch.n())));
  }

  @Override
  public void svd(Batch batch, long m, Uniform a, Uniform u, Pointer s, Uniform vt) {
    decompose(FactorRoutine.SVD, batch, m, a, u, dense(s, Math.min(m, batch.n())), vt);
  }

  @Override
  public void fullSvd(Batch batch, long m, Uniform a, Uniform u, Pointer s, Uniform vt) {
    decompose(FactorRoutine.FULL_SVD, batch, m, a, u, dense(s, Math.min(m, batch.n())), vt);
  }

  @Override
  public void qr(Batch batch, long m, Uniform a, Uniform q, Uniform r) {
    decompose(FactorRoutine.QR, batch, m, a, q, r);
  }

  @Override
  public void fullQr(Batch batch, long m, Uniform a, Uniform q, Uniform r) {
    decompose(FactorRoutine.FULL_QR, batch, m, a, q, r);
  }

  @Override
  public void leastSquares(Batch batch, long m, long r, Uniform a, Uniform b, Uniform x) {
    run(FactorRoutine.LEAST_SQUARES, batch, new FactorShape(m, batch.n(), r, 0, 0), Op.N, a, b, x);
  }

  @Override
  public void leastSquares(
      Batch batch, long m, long r, double rcond, Uniform a, Uniform b, Uniform x) {
    FactorShape shape = new FactorShape(m, batch.n(), r, 0, FactorShape.toleranceOf(rcond));
    run(FactorRoutine.LEAST_SQUARES, batch, shape, Op.N, a, b, x);
  }

  private void decompose(FactorRoutine routine, Batch batch, long m, Uniform... given) {
    run(routine, batch, new FactorShape(m, batch.n(), 0, 0, 0), Op.N, given);
  }

  private void run(FactorRoutine routine, Batch batch, long r, int flags, Op op, Uniform... given) {
    run(routine, batch, new FactorShape(batch.n(), batch.n(), r, flags, 0), op, given);
  }

  private void run(FactorRoutine routine, Batch batch, FactorShape shape, Op op, Uniform... given) {
    List<MatrixBatch> all = new ArrayList<>();
    for (int x = 0; x <= given.length; x++) {
      Uniform place = x < given.length ? given[x] : dense(batch.status(), 1);
      all.add(checked(routine.slots().get(x), shape, batch, x == 0 ? op : Op.N, place));
      for (int y = routine.inputs().size(); y < x; y++) {
        if (overlap(all.get(x), all.get(y))) {
          throw new IllegalArgumentException(
              "%s overlaps %s; expected a place for each"
                  .formatted(routine.slots().get(x).name(), routine.slots().get(y).name()));
        }
      }
    }
    long[] strides = all.stream().mapToLong(x -> x.operand().batchStride()).toArray();
    List<Operand> operands = all.stream().map(MatrixBatch::operand).toList();
    List<Axis> axes = List.of(new Axis(batch.count(), strides));
    try {
      runFrom(0, new FactorProblem(routine, batch.type(), shape, operands, axes), all);
    } finally {
      Reference.reachabilityFence(given);
      Reference.reachabilityFence(batch);
    }
  }

  /** Copies each input from this one on that a result overlaps, and runs the problem. */
  private void runFrom(int input, FactorProblem problem, List<MatrixBatch> all) {
    List<Slot> slots = problem.routine().slots();
    int inputs = problem.routine().inputs().size();
    if (input == inputs) {
      FactorPlanner.plan(device, problem).run();
      return;
    }
    MatrixBatch x = all.get(input);
    boolean clashes = false;
    for (int y = inputs; y < all.size(); y++) {
      boolean inPlace = x.equals(all.get(y)) && slots.get(input).isSide() == slots.get(y).isSide();
      clashes |= overlap(x, all.get(y)) && !inPlace;
    }
    if (!clashes) {
      runFrom(input + 1, problem, all);
      return;
    }
    FactorPlanner.withCopy(
        device,
        x.operand().address(),
        x.bytes(),
        copy -> {
          List<Operand> operands = new ArrayList<>(problem.operands());
          operands.set(input, x.operand().at(copy));
          runFrom(input + 1, problem.withOperands(operands), all);
        });
  }

  private static MatrixBatch checked(Slot slot, FactorShape shape, Batch batch, Op op, Uniform x) {
    long rows = slot.rows(shape);
    long columns = slot.columns(shape);
    double span = (double) columns * x.ld() + (double) batch.count() * x.ld2();
    if (Math.max(span, (double) batch.count() * rows * columns) > 0x1p56) {
      throw new IllegalArgumentException(
          "%s spans %.0f entries; expected at most 2^56".formatted(slot.name(), span));
    }
    boolean isAbsent =
        rows == 0
            || columns == 0
            || batch.count() == 0
            || (slot.equals(Slot.STATUS) && x.data().isNull());
    long address = isAbsent ? 0 : RawArguments.address(x.data());
    Operand operand =
        RawArguments.uniform(slot.name(), op, rows, columns, address, x.ld(), x.ld2());
    // An integer is as wide as a float, which is all that the checks ask of a type.
    ElementType type = slot.isInteger() ? ElementType.FLOAT : batch.type();
    MatrixBatch matrices = new MatrixBatch(type, operand, rows, columns, batch.count());
    if (!isAbsent) {
      RawArguments.checkMemory(slot.name(), matrices, x.data());
      if (slot.isOutput()) {
        RawArguments.checkResult(slot.name(), matrices);
      }
    }
    return matrices;
  }

  private static boolean overlap(MatrixBatch x, MatrixBatch y) {
    long first = x.operand().address();
    long second = y.operand().address();
    return first != 0 && second != 0 && first < second + y.bytes() && second < first + x.bytes();
  }

  private static Uniform dense(Pointer data, long length) {
    return new Uniform(data, Math.max(length, 1), length);
  }

  private static boolean isFirst(String name, char value, String choices) {
    int found = choices.indexOf(Character.toUpperCase(value));
    if (found < 0) {
      throw new IllegalArgumentException(
          "%s is '%c'; expected %c or %c"
              .formatted(name, value, choices.charAt(0), choices.charAt(1)));
    }
    return found == 0;
  }
}
