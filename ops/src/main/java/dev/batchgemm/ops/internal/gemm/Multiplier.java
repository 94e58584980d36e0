package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.Explanation;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Computes products on a platform. Direct calls, our op and stock calls all come through here. */
public final class Multiplier {

  /** Trades the memory of a widened slice against the number of slices. */
  private static final long WIDENED_ENTRIES = 1 << 18;

  private final Platform platform;

  /** Creates a multiplier for the arrays of a platform. It has no other state. */
  public Multiplier(Platform platform) {
    this.platform = platform;
  }

  /** Returns a multiplier for the backend that ND4J has loaded. */
  public static Multiplier active() {
    return new Multiplier(ActiveBackend.platform());
  }

  /** Returns what will run for a problem on the calling thread's device. */
  public Plan plan(GemmProblem problem) {
    return platform.plan(problem, GemmPlanner::plan);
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
    BatchArray result = product.readResult("C", c).writable();
    product.checkSumsTo(result);
    accumulate(product, beta, result);
  }

  /** Says how {@link #multiply} would run. */
  public Explanation explain(INDArray a, INDArray b, @Nullable INDArray c, GemmOptions options) {
    Product product = Product.of(a, b, options);
    if (c == null) {
      checkNoBeta(options);
    }
    BatchArray result = c == null ? null : checkedResult(product, c);
    ProductPlan plan = ProductPlan.of(platform, product, options.beta(), result);
    Plan engine = plan(plan.problem());
    List<String> copies = Stream.concat(plan.copies().stream(), engine.copies().stream()).toList();
    return new ProductExplanation(plan.problem(), engine.route(), copies);
  }

  /** Refuses a beta that has nothing to multiply. */
  public static void checkNoBeta(GemmOptions options) {
    if (!options.beta().isZero()) {
      throw new IllegalArgumentException(
          "beta is " + options.beta() + " but there is no C; expected beta = 0, or a C to scale");
    }
  }

  /** Does the work of {@link #storeSum} on a result that has been checked. */
  void accumulate(Product product, Scalar beta, BatchArray c) {
    ProductPlan plan;
    List<INDArray> inputs = List.of(product.a().array(), product.b().array());
    Platform.Access access = platform.access(inputs, List.of(c.array()));
    try (access) {
      plan = ProductPlan.of(platform, product, beta, c);
      if (plan.isDirect()) {
        plan(plan.problem()).run();
        return;
      }
    }
    DataType own = product.dataType();
    BatchArray a = plan.packsA() ? Copies.packed(platform, product.a(), own) : product.a();
    BatchArray b = plan.packsB() ? Copies.packed(platform, product.b(), own) : product.b();
    if (plan.staging() == ProductPlan.Staging.NONE) {
      accumulate(new Product(product.alpha(), a, b), beta, c);
      return;
    }
    boolean widens = plan.staging() == ProductPlan.Staging.WIDENED;
    DataType type = widens ? DataType.FLOAT : own;
    BatchArray staged =
        beta.isZero() ? Copies.blank(platform, c, type) : Copies.packed(platform, c, type);
    if (widens) {
      accumulateInFloat(product.alpha(), a, b, beta, staged);
    } else {
      accumulate(new Product(product.alpha(), a, b), beta, staged);
    }
    Copies.assign(c.array(), staged.array());
    staged.array().close();
  }

  /** Widens a slice of the longest summed axis at a time, so that no copy is batch-sized. */
  private void accumulateInFloat(
      Scalar alpha, BatchArray a, BatchArray b, Scalar beta, BatchArray c) {
    int axis = 0;
    long size = 0;
    for (int i = 0; i < Math.max(a.layout().batchRank(), b.layout().batchRank()); i++) {
      long along = Math.max(a.layout().batchSize(i), b.layout().batchSize(i));
      if (c.layout().batchSize(i) == 1 && along > size) {
        axis = i;
        size = along;
      }
    }
    long step =
        Math.max(1, WIDENED_ENTRIES / (1 + (a.array().length() + b.array().length()) / size));
    // A workspace would keep every slice until it is closed.
    MemoryWorkspace outside = Nd4j.getMemoryManager().scopeOutOfWorkspaces();
    try (outside) {
      for (long from = 0; from < size; from += step) {
        long to = Math.min(size, from + step);
        BatchArray left = Copies.packed(platform, a.slice(axis, from, to), DataType.FLOAT);
        BatchArray right = Copies.packed(platform, b.slice(axis, from, to), DataType.FLOAT);
        accumulate(new Product(alpha, left, right), from == 0 ? beta : Scalar.ONE, c);
        left.array().close();
        right.array().close();
      }
    }
  }

  private static BatchArray checkedResult(Product product, INDArray c) {
    BatchArray result = product.readResult("C", c).writable();
    product.checkMatches(result);
    return result;
  }
}
