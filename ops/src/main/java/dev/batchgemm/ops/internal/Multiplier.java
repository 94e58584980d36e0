package dev.batchgemm.ops.internal;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.Explanation;
import dev.batchgemm.ops.GemmOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Computes products on a platform. Direct calls, our op and stock calls all come through here. */
public final class Multiplier {
  /** Stands for the address of an array that is not allocated yet, and so is well aligned. */
  private static final long FRESH_ADDRESS = 1 << 21;

  /** Trades the memory of a widened slice against the number of slices. */
  private static final long WIDENED_ENTRIES = 1 << 18;

  private static final String SPLIT_PAIRS = " is copied, as its strides split complex numbers";

  private final Platform platform;
  private final Function<GemmProblem, Plan> planner;

  /** Creates a multiplier for the arrays of a platform. */
  public Multiplier(Platform platform) {
    this(platform, problem -> GemmPlanner.plan(platform.device(), problem));
  }

  /** Creates a multiplier whose products another planner gets. */
  public Multiplier(Platform platform, Function<GemmProblem, Plan> planner) {
    this.platform = platform;
    this.planner = planner;
  }

  /** Returns what will run for a problem on the calling thread's device. */
  public Plan plan(GemmProblem problem) {
    return planner.apply(problem);
  }

  /** Returns the platform on which this computes. */
  public Platform platform() {
    return platform;
  }

  /** Computes {@code alpha * op(a) * op(b) + beta * c} into c or, if it is null, a new array. */
  public INDArray multiply(INDArray a, INDArray b, @Nullable INDArray c, GemmOptions options) {
    Product product = Product.of(a, b, options);
    if (c == null) {
      checkNoBeta(options);
    }
    INDArray result = c != null ? c : platform.allocate(product.dataType(), product.shape(), 'c');
    store(product, options.beta(), result);
    return result;
  }

  /** Sets {@code c = product + beta * c}. */
  public void store(Product product, Scalar beta, INDArray c) {
    accumulate(product, beta, checkedResult(product, c));
  }

  /** Sets {@code c = product + beta * c}, summed over the batch axes that c lacks or has once. */
  public void storeSum(Product product, Scalar beta, INDArray c) {
    Matrices result = Matrices.output("C", c, product.isComplex());
    product.checkSumsTo(result);
    accumulate(product, beta, result);
  }

  /** Says how {@link #multiply} would run. */
  public Explanation explain(INDArray a, INDArray b, @Nullable INDArray c, GemmOptions options) {
    Product product = Product.of(a, b, options);
    List<String> copies = new ArrayList<>();
    Placed left = asRead(product.a(), copies);
    Placed right = asRead(product.b(), copies);
    Placed result = new Placed(Layout.dense(product.shape(), product.isComplex()), FRESH_ADDRESS);
    if (c == null) {
      checkNoBeta(options);
    } else {
      Matrices target = checkedResult(product, c);
      Placed given = asRead(target, copies);
      boolean clashes =
          target.layout.hasWholeEntries()
              && !product.alpha().isZero()
              && (isReadInPlace(product.a(), c) || isReadInPlace(product.b(), c));
      if (clashes) {
        copies.add("C is copied, as it overlaps an input");
      } else {
        result = given;
      }
    }
    Folding plan = new Folding(product.a().type, left.layout, right.layout, result.layout);
    GemmProblem first =
        plan.first(product.alpha(), left.address, right.address, options.beta(), result.address);
    return new PlanExplanation(first, plan(first).route(), plan.calls(), List.copyOf(copies));
  }

  /** Returns whether two arrays of one type may share an element. */
  public boolean overlap(INDArray x, INDArray y) {
    return x.length() > 0
        && y.length() > 0
        && Overlap.between(x, platform.address(x), y, platform.address(y));
  }

  /** Refuses a beta that has nothing to multiply. */
  public static void checkNoBeta(GemmOptions options) {
    if (!options.beta().isZero()) {
      throw new IllegalArgumentException(
          "beta is " + options.beta() + " but there is no C; expected beta = 0, or a C to scale");
    }
  }

  /** Does the work of {@link #storeSum} on a result that has been checked. */
  void accumulate(Product product, Scalar beta, Matrices c) {
    Matrices a = withWholeEntries(product.a());
    Matrices b = withWholeEntries(product.b());
    boolean widens = false;
    if (c.layout.hasWholeEntries()) {
      Folding plan = new Folding(a.type, a.layout, b.layout, c.layout);
      // Each step would round to 16 bits.
      widens = a.type.bytes() < Float.BYTES && !a.layout.isEmpty() && plan.sumsInSteps();
      if (!widens && runUnlessOverlapping(plan, product.alpha(), a, b, beta, c)) {
        return;
      }
    }
    DataType type = widens ? DataType.FLOAT : product.dataType();
    Matrices staged =
        beta.isZero() ? Copies.blank(platform, c, type) : Copies.packed(platform, c, type);
    if (widens) {
      accumulateInFloat(product.alpha(), a, b, beta, staged);
    } else {
      accumulate(new Product(product.alpha(), a, b), beta, staged);
    }
    Copies.assign(c.array, staged.array);
    staged.array.close();
  }

  /** Widens a slice of the longest summed axis at a time, so that no copy is batch-sized. */
  private void accumulateInFloat(Scalar alpha, Matrices a, Matrices b, Scalar beta, Matrices c) {
    int axis = 0;
    long size = 0;
    for (int i = 0; i < Math.max(a.layout.batchRank(), b.layout.batchRank()); i++) {
      long along = Math.max(a.layout.batchSize(i), b.layout.batchSize(i));
      if (c.layout.batchSize(i) == 1 && along > size) {
        axis = i;
        size = along;
      }
    }
    long step = Math.max(1, WIDENED_ENTRIES / (1 + (a.array.length() + b.array.length()) / size));
    // A workspace would keep every slice until it is closed.
    MemoryWorkspace outside = Nd4j.getMemoryManager().scopeOutOfWorkspaces();
    try (outside) {
      for (long from = 0; from < size; from += step) {
        long to = Math.min(size, from + step);
        Matrices left = Copies.packed(platform, a.slice(axis, from, to), DataType.FLOAT);
        Matrices right = Copies.packed(platform, b.slice(axis, from, to), DataType.FLOAT);
        accumulate(new Product(alpha, left, right), from == 0 ? beta : Scalar.ONE, c);
        left.array.close();
        right.array.close();
      }
    }
  }

  private boolean runUnlessOverlapping(
      Folding plan, Scalar alpha, Matrices a, Matrices b, Scalar beta, Matrices c) {
    Platform.Access access = platform.access(List.of(a.array, b.array), List.of(c.array));
    try (access) {
      GemmProblem first = plan.first(alpha, address(a), address(b), beta, address(c));
      long result = first.c().address();
      if (!first.isEmpty()
          && !first.onlyScales()
          && (Overlap.between(a.array, first.a().address(), c.array, result)
              || Overlap.between(b.array, first.b().address(), c.array, result))) {
        return false;
      }
      plan.run(problem -> plan(problem).run(), first);
      return true;
    }
  }

  private Matrices withWholeEntries(Matrices x) {
    return x.layout.hasWholeEntries() ? x : Copies.packed(platform, x, x.array.dataType());
  }

  private long address(Matrices x) {
    return x.layout.isEmpty() ? 0 : platform.address(x.array);
  }

  private boolean isReadInPlace(Matrices input, INDArray c) {
    return input.layout.hasWholeEntries() && overlap(input.array, c);
  }

  private Placed asRead(Matrices x, List<String> copies) {
    if (x.layout.hasWholeEntries()) {
      return new Placed(x.layout, address(x));
    }
    copies.add(x.name + SPLIT_PAIRS);
    return new Placed(x.layout.packed(), FRESH_ADDRESS);
  }

  private static Matrices checkedResult(Product product, INDArray c) {
    Matrices result = Matrices.output("C", c, product.isComplex());
    product.checkMatches(result);
    return result;
  }

  private record Placed(Layout layout, long address) {}
}
