package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Item;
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
    this.upstream =
        BatchArray.input("the result's gradient", full, Item.of(2, options.isComplex()));
    product.checkMatches(this.upstream);
  }

  /** Checks that an array can hold the gradient of A. */
  public BatchArray targetForA(INDArray target) {
    return target(target, product.a().name(), product.a().array().shape());
  }

  /** Checks that an array can hold the gradient of B. */
  public BatchArray targetForB(INDArray target) {
    return target(target, product.b().name(), product.b().array().shape());
  }

  /** Sets a target to the gradient of A plus {@code keep} times its old value. */
  public void ofA(BatchArray target, Scalar keep) {
    undo(options.opA(), upstream, product.b().apply(Op.C), keep, target);
  }

  /** Sets a target to the gradient of B plus {@code keep} times its old value. */
  public void ofB(BatchArray target, Scalar keep) {
    undo(options.opB(), product.a().apply(Op.C), upstream, keep, target);
  }

  /** Sets an array to the gradient of C. */
  public void ofC(INDArray target) {
    BatchArray checked = target(target, "C", product.shape());
    Copies.assign(target, upstream.array());
    Product nothing = new Product(Scalar.ZERO, product.a(), product.b());
    multiplier.accumulate(nothing, conjugate(options.beta()), checked);
  }

  /** Stores the gradient of X, given that of op(X) as {@code conj(alpha) * left * right}. */
  private void undo(Op op, BatchArray left, BatchArray right, Scalar keep, BatchArray target) {
    Product gradient =
        op == Op.C
            ? new Product(options.alpha(), left.conjugated(), right.conjugated())
            : new Product(conjugate(options.alpha()), left, right);
    multiplier.accumulate(op == Op.N ? gradient : gradient.transposed(), keep, target);
  }

  private BatchArray target(INDArray array, String operand, long[] shape) {
    BatchArray target =
        BatchArray.output("the gradient of " + operand, array, Item.of(2, options.isComplex()));
    target.checkSameType(product.a());
    ArrayChecks.checkShape(target.name(), array, shape);
    return target;
  }

  private static Scalar conjugate(Scalar value) {
    return value.imaginary() == 0 ? value : new Scalar(value.real(), -value.imaginary());
  }
}
