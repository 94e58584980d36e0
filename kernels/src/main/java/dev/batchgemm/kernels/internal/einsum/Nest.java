package dev.batchgemm.kernels.internal.einsum;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/**
 * The loops of one step, as an engine takes them. Each axis has the strides of A, B and C.
 *
 * @param sums whether the step is a matrix product. Its first three axes are then m, n and k.
 *     Otherwise it multiplies entry by entry. The remaining axes come fastest first
 * @param axes the loops of a full block
 * @param cutAxis the axis that is shorter in the last block, or -1
 */
public record Nest(boolean sums, List<Axis> axes, int cutAxis) {
  /** How many axes a matrix product has before those of its batch. */
  public static final int MATRIX_AXES = 3;

  /** The axes that are tried in each of the three roles. */
  private static final int CANDIDATES = 3;

  private static final Loop ONCE = new Loop(new Axis(1, 0, 0, 0), false);

  /**
   * One loop.
   *
   * @param axis its length and strides
   * @param cut whether it is shorter in the last block
   */
  record Loop(Axis axis, boolean cut) {}

  /** Returns the fastest way to state some loops, with vectors of so many entries. */
  static Nest of(List<Loop> given, boolean sums, int lanes) {
    List<Loop> loops = new ArrayList<>();
    for (Loop loop : given) {
      if (loop.axis.size() > 1) {
        fold(loop, loops);
      }
    }
    if (!sums) {
      loops.sort(Comparator.comparingLong(loop -> loop.axis.stride(C)));
      return from(false, loops);
    }
    loops.sort(
        Comparator.comparingLong(loop -> Math.max(loop.axis.stride(A), loop.axis.stride(B))));
    Nest best = from(true, List.of(ONCE, ONCE, ONCE));
    double least = Double.POSITIVE_INFINITY;
    for (Loop m :
        candidates(loops, x -> x.stride(C) != 0 && x.stride(B) == 0 && x.stride(A) != 0)) {
      for (Loop n :
          candidates(loops, x -> x.stride(C) != 0 && x.stride(A) == 0 && x.stride(B) != 0)) {
        for (Loop k : candidates(loops, x -> x.stride(C) == 0)) {
          List<Loop> rest = new ArrayList<>(loops);
          List<Loop> roles = List.of(m, n, k);
          roles.forEach(rest::remove);
          rest.addAll(0, roles);
          Nest nest = from(true, rest);
          double cycles = Cycles.of(nest, lanes);
          if (Cycles.isGain(cycles, least)) {
            best = nest;
            least = cycles;
          }
        }
      }
    }
    return best;
  }

  /** Returns the loops of the last block along a cut, in the same roles. */
  public Nest inLastBlock(Cut cut) {
    if (cutAxis < 0) {
      return this;
    }
    List<Axis> shorter = new ArrayList<>(axes);
    Axis full = axes.get(cutAxis);
    shorter.set(cutAxis, full.withSize(full.size() / cut.extent() * cut.lastExtent()));
    return new Nest(sums, shorter, cutAxis);
  }

  /** Returns whether this is a matrix product whose m, n and k all reach a size. */
  public boolean isProductOf(long size) {
    return sums && axes.stream().limit(MATRIX_AXES).allMatch(axis -> axis.size() >= size);
  }

  /** Returns the axes beside m, n and k. */
  public List<Axis> batch() {
    return sums ? axes.subList(MATRIX_AXES, axes.size()) : axes;
  }

  private static Nest from(boolean sums, List<Loop> loops) {
    List<Axis> axes = new ArrayList<>(loops.size());
    int cutAxis = -1;
    for (Loop loop : loops) {
      cutAxis = loop.cut ? axes.size() : cutAxis;
      axes.add(loop.axis);
    }
    return new Nest(sums, axes, cutAxis);
  }

  /** Those with adjacent entries in some operand come first, and then the longest. */
  private static List<Loop> candidates(List<Loop> loops, Predicate<Axis> fits) {
    List<Loop> found = new ArrayList<>();
    for (Loop loop : loops) {
      if (fits.test(loop.axis)) {
        found.add(loop);
      }
    }
    if (found.size() > CANDIDATES) {
      found.sort(
          Comparator.comparing((Loop x) -> !hasUnitStride(x.axis))
              .thenComparingLong(x -> -x.axis.size()));
      return found.subList(0, CANDIDATES);
    }
    return found.isEmpty() ? List.of(ONCE) : found;
  }

  private static boolean hasUnitStride(Axis axis) {
    return axis.stride(A) == 1 || axis.stride(B) == 1 || axis.stride(C) == 1;
  }

  private static void fold(Loop loop, List<Loop> loops) {
    for (int i = 0; i < loops.size(); i++) {
      Loop other = loops.get(i);
      if (continues(loop, other) || continues(other, loop)) {
        loops.remove(i);
        Axis inner = continues(loop, other) ? other.axis : loop.axis;
        long size = loop.axis.size() * other.axis.size();
        fold(new Loop(inner.withSize(size), loop.cut || other.cut), loops);
        return;
      }
    }
    loops.add(loop);
  }

  /** Nothing continues a loop that is cut: the last block would have gaps. */
  private static boolean continues(Loop outer, Loop inner) {
    return !inner.cut && Index.continues(outer.axis, inner.axis);
  }
}
