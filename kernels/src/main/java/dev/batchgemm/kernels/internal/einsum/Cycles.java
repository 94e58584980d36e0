package dev.batchgemm.kernels.internal.einsum;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.List;

/**
 * A rough model of the time that a step takes in cache, in cycles. It only ranks the ways to lay
 * out and state one step, and is the same on every machine. The suite einsum-jobs sets its numbers.
 */
final class Cycles {
  /** To start one matrix, or one run of adjacent entries. */
  private static final double START = 3;

  /** To start the kernel on another run of matrices. */
  private static final double CALL = 40;

  /** To move one entry in a transposition, and to move one that has no neighbour. */
  private static final double TRANSPOSED = 0.4;

  private static final double SCATTERED = 1.5;

  /** More for each entry of a matrix that has gaps, among other matrices. */
  private static final double APART = 0.2;

  /** For each vector's worth of matrices so small that a vector holds parts of several. */
  private static final double TINY_VECTOR = 2.5;

  private static final long TINY_SIZE = 4;

  /** To multiply and add one vector. */
  private static final double FMA = 0.55;

  /** To add up the lanes of a vector. */
  private static final double REDUCE = 3;

  /** The most columns for which the engine takes dot products. */
  private static final long DOT_COLUMNS = 2;

  /** More for each column that is read of a matrix whose rows do not fill one vector. */
  private static final double PARTIAL = 2;

  private Cycles() {}

  /** Returns whether one estimate is clearly lower, so that rounding breaks no tie. */
  static boolean isGain(double cycles, double before) {
    return cycles < before * 0.998;
  }

  static double of(Nest nest, int lanes) {
    List<Axis> batch = nest.batch();
    double count = 1;
    for (Axis axis : batch) {
      count *= (double) axis.size();
    }
    if (!nest.sums()) {
      return batch.isEmpty() ? START : count * perEntry(batch.get(0), lanes);
    }
    Axis m = nest.axes().get(0);
    Axis n = nest.axes().get(1);
    Axis k = nest.axes().get(2);
    boolean alongN = n.size() > 1 && (n.stride(C) == 1 || m.size() == 1);
    double each = alongN ? product(n, m, k, B, batch, lanes) : product(m, n, k, A, batch, lanes);
    if (!batch.isEmpty()) {
      each +=
          gaps(m, k, batch.get(0), A) + gaps(k, n, batch.get(0), B) + gaps(m, n, batch.get(0), C);
    }
    for (Axis axis : batch) {
      if (axis.stride(A) == 1 && axis.stride(B) == 1 && axis.stride(C) == 1) {
        double across = (double) m.size() * n.size() * k.size() * vectors(axis.size(), lanes);
        each = Math.min(each, across / (double) axis.size());
      }
    }
    if (batch.stream().anyMatch(axis -> axis.stride(C) == 0)) {
      each += START + 2 * vectors(m.size() * n.size(), lanes);
    }
    return count * (each + (batch.size() > 1 ? CALL / (double) batch.get(0).size() : 0));
  }

  private static double perEntry(Axis run, int lanes) {
    boolean adjacent = run.stride(C) == 1 && run.stride(A) <= 1 && run.stride(B) <= 1;
    double size = (double) run.size();
    return (START + SCATTERED * (adjacent ? vectors(run.size(), lanes) : size)) / size;
  }

  /** Vectors run along the rows, which operand x has. */
  private static double product(
      Axis rows, Axis columns, Axis k, int x, List<Axis> batch, int lanes) {
    double entries = (double) rows.size() * columns.size();
    double cycles = START + (rows.size() > 1 && rows.stride(C) != 1 ? SCATTERED * entries : 0);
    if (Math.max(Math.max(rows.size(), columns.size()), k.size()) <= TINY_SIZE) {
      double moved = entries + (double) (rows.size() + columns.size()) * k.size();
      boolean turns = rows.size() > 1 && rows.stride(x) != 1;
      return cycles - START + TINY_VECTOR / lanes * (moved + (turns ? rows.size() * k.size() : 0));
    }
    if (columns.size() <= DOT_COLUMNS && k.stride(A) == 1 && k.stride(B) == 1) {
      return cycles + entries * (REDUCE + vectors(k.size(), lanes));
    }
    boolean shared = !batch.isEmpty() && batch.stream().allMatch(axis -> axis.stride(x) == 0);
    if (rows.size() < lanes && !batch.isEmpty() && !shared) {
      cycles += PARTIAL * (double) k.size();
    }
    if (rows.size() > 1 && rows.stride(x) != 1 && !shared) {
      cycles += (k.stride(x) == 1 ? TRANSPOSED : SCATTERED) * (double) rows.size() * k.size();
    }
    return cycles
        + vectors(rows.size(), lanes) * (double) columns.size() * (1 + FMA * (double) k.size());
  }

  private static double gaps(Axis rows, Axis columns, Axis next, int x) {
    double entries = (double) rows.size() * columns.size();
    double span =
        1 + (rows.size() - 1.0) * rows.stride(x) + (columns.size() - 1.0) * columns.stride(x);
    return next.stride(x) != 0 && Math.max(span, (double) next.stride(x)) > entries
        ? APART * entries
        : 0;
  }

  private static double vectors(long entries, int lanes) {
    return Math.ceil((double) entries / lanes);
  }
}
