package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.internal.arrays.BatchLayout;
import dev.batchgemm.ops.internal.arrays.Broadcast;
import java.util.List;
import java.util.function.Consumer;

/**
 * A product as problems: batch axes fold into one stride where they can, the longest goes to the
 * engine, and any others are looped over. Where C is broadcast, the products are summed.
 */
final class Folding {
  private static final int A = 0;
  private static final int B = 1;
  private static final int C = 2;

  private final ElementType type;
  private final BatchLayout a;
  private final BatchLayout b;
  private final BatchLayout c;
  private final Axis batch;
  private final Axis terms;
  private final List<Axis> outer;

  Folding(ElementType type, BatchLayout a, BatchLayout b, BatchLayout c) {
    this.type = type;
    this.a = a;
    this.b = b;
    this.c = c;
    boolean noMatrices = false;
    boolean noTerms = false;
    List<Axis> axes = Broadcast.axes(a, b, c);
    for (int i = 0; i < axes.size(); i++) {
      noMatrices |= c.batchSize(i) == 0;
      noTerms |= axes.get(i).size() == 0;
    }
    axes.removeIf(axis -> axis.size() == 0 || c.isEmpty());
    this.outer = Axis.folded(axes);
    Axis none = new Axis(0, 0, 0, 0);
    if (noTerms) {
      outer.removeIf(Folding::isSummed);
    }
    this.batch = noMatrices ? none : takeLongest(false);
    this.terms = noTerms ? none : takeLongest(true);
  }

  /** Returns the first problem, for operands that start at these addresses. */
  GemmProblem first(Scalar alpha, long aAddress, long bAddress, Scalar beta, long cAddress) {
    return new GemmProblem(
        type,
        c.rows(),
        c.columns(),
        a.columns(),
        batch.size(),
        terms.size(),
        alpha,
        a.operand(aAddress, batch.stride(A), terms.stride(A)),
        b.operand(bAddress, batch.stride(B), terms.stride(B)),
        beta,
        c.operand(cAddress, batch.stride(C), 0));
  }

  /** Returns how many problems there are. */
  long calls() {
    return outer.stream().mapToLong(Axis::size).reduce(1, Math::multiplyExact);
  }

  /** Returns whether several problems add to one matrix of C, which is rounded after each. */
  boolean sumsInSteps() {
    return outer.stream().anyMatch(Folding::isSummed);
  }

  /** Runs the first problem and all that follow from it. */
  void run(Consumer<GemmProblem> device, GemmProblem first) {
    if (!first.isEmpty()) {
      loop(device, first, outer.size());
    }
  }

  /** Removes the longest of the summed axes, or of the others, and returns it. */
  private Axis takeLongest(boolean summed) {
    int longest = -1;
    for (int i = 0; i < outer.size(); i++) {
      Axis axis = outer.get(i);
      if (isSummed(axis) == summed && (longest < 0 || axis.size() > outer.get(longest).size())) {
        longest = i;
      }
    }
    return longest < 0 ? new Axis(1, 0, 0, 0) : outer.remove(longest);
  }

  private static boolean isSummed(Axis axis) {
    return axis.stride(C) == 0;
  }

  private void loop(Consumer<GemmProblem> device, GemmProblem start, int axes) {
    if (axes == 0) {
      device.accept(start);
      return;
    }
    Axis axis = outer.get(axes - 1);
    for (long i = 0; i < axis.size(); i++) {
      long step = i * type.bytes();
      GemmProblem next =
          first(
              start.alpha(),
              start.a().address() + step * axis.stride(A),
              start.b().address() + step * axis.stride(B),
              i > 0 && isSummed(axis) ? Scalar.ONE : start.beta(),
              start.c().address() + step * axis.stride(C));
      loop(device, next, axes - 1);
    }
  }
}
