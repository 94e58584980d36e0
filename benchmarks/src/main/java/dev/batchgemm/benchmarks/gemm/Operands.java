package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.kernels.Op;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.buffer.DataType;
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
  /** Returns dense operands. */
  public static Operands of(Product product) {
    return of(product, Layout.DENSE);
  }

  static Operands of(Product p, Layout layout) {
    return new Operands(
        p,
        p.opA() == Op.N ? layout.array(p, 'a', p.m(), p.k()) : layout.array(p, 'a', p.k(), p.m()),
        p.opB() == Op.N ? layout.array(p, 'b', p.k(), p.n()) : layout.array(p, 'b', p.n(), p.k()),
        layout.array(p, 'c', p.m(), p.n()));
  }

  static Operands square(Point at) {
    return of(Product.square(at));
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
    Runnable intoC =
        () -> {
          try (INDArray result = multiply.apply(a, b)) {
            c.assign(result);
          }
        };
    return Contender.of(name, () -> multiply.apply(a, b).close())
        .checkedBy(
            call -> {
              check().accept(intoC);
              call.run();
            });
  }

  /** Returns an array's first entry, as a pointer to floats or to doubles. */
  static Pointer pointer(INDArray array) {
    Pointer start = array.data().addressPointer();
    return array.dataType() == DataType.DOUBLE ? new DoublePointer(start) : new FloatPointer(start);
  }

  static long address(INDArray array) {
    return array.data().addressPointer().address();
  }
}
