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
import org.nd4j.linalg.api.ndarray.INDArray;

/** Computes products on a platform. Direct calls, our op and stock calls all come through here. */
public final class Multiplier {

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
    BatchArray a = plan.packsA() ? Copies.packed(platform, product.a()) : product.a();
    BatchArray b = plan.packsB() ? Copies.packed(platform, product.b()) : product.b();
    if (plan.staging() == ProductPlan.Staging.NONE) {
      accumulate(new Product(product.alpha(), a, b), beta, c);
      return;
    }
    BatchArray staged = beta.isZero() ? Copies.blank(platform, c) : Copies.packed(platform, c);
    accumulate(new Product(product.alpha(), a, b), beta, staged);
    Copies.assign(c.array(), staged.array());
    staged.array().close();
  }

  private static BatchArray checkedResult(Product product, INDArray c) {
    BatchArray result = product.readResult("C", c).writable();
    product.checkMatches(result);
    return result;
  }
}
