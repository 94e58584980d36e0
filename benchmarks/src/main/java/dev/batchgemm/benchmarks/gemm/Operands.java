package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.kernels.Op;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * A product with its arrays, each {@code [batch..., rows, columns]} and, if complex, a last axis of
 * 2. All operands of one precision lie in the same three buffers.
 *
 * @param product what is computed
 * @param a the left operand as stored
 * @param b the right operand as stored
 * @param c the result
 */
public record Operands(Product product, INDArray a, INDArray b, INDArray c) {
  /** Returns a product's operands, in its layout. */
  public static Operands of(Product p) {
    return new Operands(
        p,
        p.layout().array(p, 'a', p.options().opA(), p.m(), p.k()),
        p.layout().array(p, 'b', p.options().opB(), p.k(), p.n()),
        p.layout().array(p, 'c', Op.N, p.m(), p.n()));
  }

  /** Returns copies in arrays of ND4J's own making. */
  Operands dup(char order) {
    return new Operands(product, a.dup(order), b.dup(order), c.dup(order));
  }

  /** Returns the check of a call that computes this product into {@link #c}. */
  public Consumer<Runnable> check() {
    return new ResultCheck(this);
  }

  /** Returns a contender that computes this product into {@link #c}. */
  Contender contender(String name, Runnable call) {
    return Contender.of(name, call).checkedBy(check());
  }

  /** Returns {@code Nd4j.matmul} into {@link #c}. */
  Contender matmul(String name) {
    return contender(name, () -> Nd4j.matmul(a, b, c));
  }

  /** Returns a contender that multiplies A and B into a new array and closes it. */
  Contender allocating(String name, BinaryOperator<INDArray> multiply) {
    return Contender.allocating(
        name, () -> multiply.apply(a, b), result -> check().accept(() -> c.assign(result)));
  }
}
