package dev.batchgemm.kernels.internal.factor;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The order in which an engine takes a problem, such that a shared matrix is factored once. An
 * engine keeps its factors for all of {@code repeats}, and for as long as the next matrix along the
 * axes is the same one.
 *
 * @param problem the same work, with folded axes in that order, the fastest first
 * @param repeats an axis taken out of those, along which only right-hand sides differ
 */
public record FactorWalk(FactorProblem problem, Axis repeats) {
  /** So many matrices fill the widest vectors. */
  private static final long ENOUGH_MATRICES = 16;

  /** Up to so many repeats stay in cache, although each walks the whole block. */
  private static final long MOST_REPEATS = 256;

  /**
   * Arranges a problem.
   *
   * @param mostSides more right-hand sides than this become an axis of the batch
   */
  public static FactorWalk of(FactorProblem given, long mostSides) {
    List<Slot> slots = given.routine().slots();
    List<Axis> all = new ArrayList<>(given.axes());
    FactorShape shape = given.shape();
    if (shape.r() > mostSides) {
      all.add(sides(given));
      shape = shape.withSides(1);
    }
    List<Axis> shared = new ArrayList<>();
    List<Axis> own = new ArrayList<>();
    for (Axis axis : Axis.folded(all)) {
      (isShared(slots, axis, false) ? shared : own).add(axis);
    }
    shared.sort(Comparator.comparingLong(Axis::size).reversed());
    Axis repeats = new Axis(1, new long[slots.size()]);
    if (!shared.isEmpty()) {
      Axis longest = shared.get(0);
      if (Axis.count(own) >= ENOUGH_MATRICES
          && longest.size() <= MOST_REPEATS
          && longest.size() > 0
          && isShared(slots, longest, true)) {
        repeats = shared.remove(0);
      }
    }
    // With repeats, the lanes are for different matrices.
    own.addAll(repeats.size() > 1 ? own.size() : 0, shared);
    return new FactorWalk(
        new FactorProblem(given.routine(), given.type(), shape, given.operands(), own), repeats);
  }

  /** Returns the matrices along the axes, not counting repeats. */
  public long count() {
    return Axis.count(problem.axes());
  }

  /** Returns whether the matrices along the fastest axis are all one. */
  public boolean startsShared() {
    return !problem.axes().isEmpty()
        && isShared(problem.routine().slots(), problem.axes().get(0), false);
  }

  /** Returns a few words on sharing, to follow others, or none. */
  public String sharing() {
    return repeats.size() > 1 || startsShared() ? ", factors shared" : "";
  }

  /**
   * Ends a run that found bad matrices.
   *
   * @param failure the least of 8 times the offset of a bad matrix's status, plus its code
   */
  public void fail(long failure) {
    if (problem.throwsOnFailure()) {
      throw new MatrixException(MatrixStatus.of((int) (failure % 8)), failure / 8);
    }
  }

  private static Axis sides(FactorProblem problem) {
    long[] strides = new long[problem.operands().size()];
    for (int x = 0; x < strides.length; x++) {
      Slot slot = problem.routine().slots().get(x);
      Operand operand = problem.operands().get(x);
      if (slot.isSide()) {
        strides[x] = slot.extents().size() == 2 ? operand.columnStride() : operand.rowStride();
      }
    }
    return new Axis(problem.shape().r(), strides);
  }

  private static boolean isShared(List<Slot> slots, Axis axis, boolean outputsToo) {
    for (int x = 0; x < slots.size(); x++) {
      Slot slot = slots.get(x);
      if (!slot.isSide() && (outputsToo || !slot.isOutput()) && axis.stride(x) != 0) {
        return false;
      }
    }
    return true;
  }
}
