package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.BatchLayout;
import dev.batchgemm.ops.internal.arrays.Broadcast;
import dev.batchgemm.ops.internal.arrays.Overlap;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * How one product goes into one array: what is copied on the way, and the problem that is then left
 * for the device. Running and explaining both read it.
 *
 * @param packsA whether A is first copied, to join the parts of its complex numbers
 * @param packsB the same of B
 * @param staging why the result is computed aside, if it is
 * @param problem what is then left; a copy has a stand-in for its address
 */
record ProductPlan(boolean packsA, boolean packsB, Staging staging, GemmProblem problem) {

  /** Stands for the address of an array that is not allocated yet, and so is well aligned. */
  private static final long FRESH_ADDRESS = 1 << 21;

  private static final String SPLIT_PAIRS = " is copied, as its strides split complex numbers";

  /** Why a result is not computed in its own array. */
  enum Staging {
    NONE,
    /** Its strides split complex numbers. */
    SPLIT,
    /** It shares an element with an input. */
    OVERLAP
  }

  /** Plans {@code c = product + beta * c}, where a null c is a new row-major array. */
  static ProductPlan of(Platform platform, Product product, Scalar beta, @Nullable BatchArray c) {
    Placed a = Placed.of(platform, product.a());
    Placed b = Placed.of(platform, product.b());
    Placed result =
        c == null ? new Placed(product.denseLayout(), FRESH_ADDRESS, null) : Placed.of(platform, c);
    Staging staging = c != null && result.inPlace == null ? Staging.SPLIT : Staging.NONE;
    ProductPlan plan = of(product, a, b, beta, result, staging);
    GemmProblem problem = plan.problem;
    if (c == null || problem.isEmpty()) {
      return plan;
    }
    if (!problem.onlyScales() && (a.overlaps(result) || b.overlaps(result))) {
      return of(product, a, b, beta, Placed.copyOf(c), Staging.OVERLAP);
    }
    return plan;
  }

  private static ProductPlan of(
      Product product, Placed a, Placed b, Scalar beta, Placed c, Staging staging) {
    GemmProblem single =
        new GemmProblem(
            product.a().type(),
            c.layout.rows(),
            c.layout.columns(),
            a.layout.columns(),
            1,
            1,
            product.alpha(),
            a.operand(),
            b.operand(),
            beta,
            c.operand());
    // The strides of an empty array mean nothing.
    List<Axis> axes =
        c.layout.isEmpty()
            ? List.of(new Axis(0, 0, 0, 1))
            : Broadcast.axes(a.layout, b.layout, c.layout);
    return new ProductPlan(a.inPlace == null, b.inPlace == null, staging, single.over(axes));
  }

  /** Returns whether the problem is that of the caller's own arrays, and can run as it is. */
  boolean isDirect() {
    return !packsA && !packsB && staging == Staging.NONE;
  }

  /** Returns a sentence for each operand that is copied before the device sees it. */
  List<String> copies() {
    List<String> copies = new ArrayList<>();
    if (packsA) {
      copies.add("A" + SPLIT_PAIRS);
    }
    if (packsB) {
      copies.add("B" + SPLIT_PAIRS);
    }
    switch (staging) {
      case NONE -> {}
      case SPLIT -> copies.add("C" + SPLIT_PAIRS);
      case OVERLAP -> copies.add("C is copied, as it overlaps an input");
    }
    return copies;
  }

  /** An operand as the device meets it: in the caller's array or, if that is null, in a new one. */
  private record Placed(BatchLayout layout, long address, @Nullable INDArray inPlace) {
    static Placed of(Platform platform, BatchArray x) {
      return x.layout().hasWholeEntries()
          ? new Placed(x.layout(), x.address(platform), x.array())
          : copyOf(x);
    }

    static Placed copyOf(BatchArray x) {
      return new Placed(x.layout().packed(), FRESH_ADDRESS, null);
    }

    Operand operand() {
      return layout.operand(address, 0, 0);
    }

    boolean overlaps(Placed other) {
      return inPlace != null
          && other.inPlace != null
          && Overlap.between(inPlace, address, other.inPlace, other.address);
    }
  }
}
