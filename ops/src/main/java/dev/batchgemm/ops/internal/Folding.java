package dev.batchgemm.ops.internal;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * A product as problems: batch axes fold into one stride where they can, the longest goes to the
 * engine, and any others are looped over. Where C is broadcast, the products are summed.
 */
final class Folding {
  private final ElementType type;
  private final Layout a;
  private final Layout b;
  private final Layout c;
  private final Axis batch;
  private final Axis terms;
  private final List<Axis> outer = new ArrayList<>(2);

  Folding(ElementType type, Layout a, Layout b, Layout c) {
    this.type = type;
    this.a = a;
    this.b = b;
    this.c = c;
    boolean noMatrices = false;
    boolean noTerms = false;
    for (int i = 0; i < Math.max(a.batchRank(), b.batchRank()); i++) {
      long size = a.batchSize(i) == 1 ? b.batchSize(i) : a.batchSize(i);
      noMatrices |= c.batchSize(i) == 0;
      noTerms |= size == 0;
      if (size > 1 && !c.isEmpty()) {
        new Axis(size, a.batchStride(i), b.batchStride(i), c.batchStride(i)).foldInto(outer);
      }
    }
    Axis none = new Axis(0, 0, 0, 0);
    if (noTerms) {
      outer.removeIf(Axis::isSummed);
    }
    this.batch = noMatrices ? none : Axis.takeLongest(outer, false);
    this.terms = noTerms ? none : Axis.takeLongest(outer, true);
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
        a.operand(aAddress, batch.a(), terms.a()),
        b.operand(bAddress, batch.b(), terms.b()),
        beta,
        c.operand(cAddress, batch.c(), 0));
  }

  /** Returns how many problems there are. */
  long calls() {
    return outer.stream().mapToLong(Axis::size).reduce(1, Math::multiplyExact);
  }

  /** Returns whether several problems add to one matrix of C, which is rounded after each. */
  boolean sumsInSteps() {
    return outer.stream().anyMatch(Axis::isSummed);
  }

  /** Runs the first problem and all that follow from it. */
  void run(Consumer<GemmProblem> device, GemmProblem first) {
    if (!first.isEmpty()) {
      loop(device, first, outer.size());
    }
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
              start.a().address() + step * axis.a(),
              start.b().address() + step * axis.b(),
              i > 0 && axis.isSummed() ? Scalar.ONE : start.beta(),
              start.c().address() + step * axis.c());
      loop(device, next, axes - 1);
    }
  }
}
