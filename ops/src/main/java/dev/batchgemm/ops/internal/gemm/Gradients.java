package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Platform;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The gradients of a real loss with respect to the operands of {@code alpha * op(A) * op(B) + beta
 * * C}. That of a complex entry is the pair of the derivatives by its two parts. That of a
 * broadcast operand is summed by the kernel.
 */
public final class Gradients {
  private final Multiplier multiplier;
  private final GemmOptions options;
  private final Product product;
  private final BatchArray upstream;

  /**
   * Checks the operands of a product, and the gradient with respect to its result. That may be a
   * scalar, which is what SameDiff passes when the result itself is the loss.
   */
  public Gradients(
      Platform platform, INDArray a, INDArray b, GemmOptions options, INDArray upstream) {
    this.multiplier = new Multiplier(platform);
    this.options = options;
    this.product = Product.of(a, b, options);
    INDArray full = upstream;
    if (upstream.rank() == 0 && !upstream.isEmpty()) {
      full = platform.allocate(a.dataType(), product.shape(), 'c');
      full.assign(upstream.getDouble(0));
    }
    this.upstream = product.readResult("the result's gradient", full);
    product.checkMatches(this.upstream);
  }

  /** Checks that an array can hold the gradient of A. */
  public BatchArray targetForA(INDArray target) {
    return target(target, product.a());
  }

  /** Checks that an array can hold the gradient of B. */
  public BatchArray targetForB(INDArray target) {
    return target(target, product.b());
  }

  /** Sets a target to the gradient of A plus {@code keep} times its old value. */
  public void ofA(BatchArray target, Scalar keep) {
    undo(product.a(), upstream, product.b().apply(Op.C), keep, target);
  }

  /** Sets a target to the gradient of B plus {@code keep} times its old value. */
  public void ofB(BatchArray target, Scalar keep) {
    undo(product.b(), product.a().apply(Op.C), upstream, keep, target);
  }

  /** Sets an array to the gradient of C. */
  public void ofC(INDArray target) {
    BatchArray checked = product.readResult("the gradient of C", target).writable();
    product.checkMatches(checked);
    Copies.assign(target, upstream.array());
    Product nothing = new Product(Scalar.ZERO, product.a(), product.b());
    multiplier.accumulate(nothing, conjugate(options.beta()), checked);
  }

  /** Stores the gradient of X, given that of op(X) as {@code conj(alpha) * left * right}. */
  private void undo(
      BatchArray x, BatchArray left, BatchArray right, Scalar keep, BatchArray target) {
    Product gradient =
        x.layout().isConjugated()
            ? new Product(options.alpha(), left.conjugated(), right.conjugated())
            : new Product(conjugate(options.alpha()), left, right);
    multiplier.accumulate(
        x.layout().isTransposed() ? gradient.transposed() : gradient, keep, target);
  }

  private static BatchArray target(INDArray array, BatchArray operand) {
    String name = "the gradient of " + operand.name();
    BatchArray target = BatchArray.output(name, array, operand.layout().item());
    target.checkSameType(operand);
    ArrayChecks.checkShape(name, array, operand.array().shape());
    return target;
  }

  private static Scalar conjugate(Scalar value) {
    return value.imaginary() == 0 ? value : new Scalar(value.real(), -value.imaginary());
  }
}
