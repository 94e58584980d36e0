package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.arrays.Views;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The batched steps that gradients are made of. Closing it frees all that they gave. */
public final class Algebra implements AutoCloseable {
  private final Platform platform;
  private final Multiplier multiplier;
  private final List<INDArray> made = new ArrayList<>();

  Algebra(Platform platform) {
    this.platform = platform;
    this.multiplier = new Multiplier(platform);
  }

  /** Returns a view with the last two axes exchanged. */
  public static INDArray transposed(INDArray x) {
    return Views.of(x, 0, swapped(x.shape()), swapped(x.stride()));
  }

  /** Returns a view with so many further axes of size 1 at the end. */
  static INDArray withAxes(INDArray x, int count) {
    long[] shape = Arrays.copyOf(x.shape(), x.rank() + count);
    long[] stride = Arrays.copyOf(x.stride(), shape.length);
    Arrays.fill(shape, x.rank(), shape.length, 1);
    Arrays.fill(stride, x.rank(), shape.length, 1);
    return Views.of(x, 0, shape, stride);
  }

  /** Returns a view of the columns from one on, and before another. */
  static INDArray columns(INDArray x, long from, long to) {
    return Views.range(x, x.rank() - 1, from, to);
  }

  /** Returns a routine's first result, which is NaN for a bad matrix. */
  INDArray run(Request request, INDArray... inputs) {
    return runAll(request, inputs).get(0);
  }

  /** Returns all its results. */
  List<INDArray> runAll(Request request, INDArray... inputs) {
    FactorCall call = new FactorCall(request, inputs);
    INDArray status = blank(DataType.INT32, call.inputs().shapeOf(Slot.STATUS));
    List<INDArray> results = call.run(platform, List.of(), status);
    made.addAll(results);
    return results;
  }

  /** Returns the triangle that these flags of {@link FactorRoutine} name. */
  INDArray triangle(INDArray x, int flags) {
    return run(Request.of(FactorRoutine.TRIANGLE).withFlags(flags), x);
  }

  /** Returns X with {@code T' * X = b}, for the triangle T that the flags name. */
  INDArray solveTransposed(INDArray t, int flags, INDArray b) {
    Request request = Request.of(FactorRoutine.TRIANGULAR_SOLVE).withTransposed(true);
    return run(request.withFlags(flags ^ FactorRoutine.UPPER), t, b);
  }

  /** Returns {@code alpha * op(a) * op(b)}. */
  INDArray times(double alpha, INDArray a, Op opA, INDArray b, Op opB) {
    Product product = product(alpha, a, opA, b, opB);
    return sum(product, product.shape());
  }

  /** Returns {@code alpha * a * b'}, summed over the batch axes along which x is broadcast. */
  INDArray outerFor(INDArray x, double alpha, INDArray a, INDArray b) {
    return sum(product(alpha, a, Op.N, b, Op.T), x.shape());
  }

  /**
   * Returns each matrix of a dense batch times its own factor, of which there are {@code [...]}.
   */
  INDArray scaled(INDArray matrices, INDArray factors) {
    long[] flat = matrices.shape().clone();
    flat[flat.length - 1] *= flat[flat.length - 2];
    flat[flat.length - 2] = 1;
    INDArray rows = Views.of(matrices, 0, flat, Views.rowMajorStrides(flat));
    INDArray result = times(1, withAxes(factors, 2), Op.N, rows, Op.N);
    return Views.of(result, 0, matrices.shape(), Views.rowMajorStrides(matrices.shape()));
  }

  /** Returns one identity matrix. */
  INDArray identity(DataType type, long n) {
    INDArray lower = triangle(blank(type, new long[] {n, n}), 0);
    return triangle(lower, FactorRoutine.UPPER | FactorRoutine.UNIT_DIAGONAL);
  }

  /** Returns a gradient summed over the batch axes along which x is broadcast. */
  INDArray summedFor(INDArray x, INDArray gradient) {
    if (Arrays.equals(x.shape(), gradient.shape())) {
      return gradient;
    }
    INDArray identity = identity(x.dataType(), x.size(x.rank() - 2));
    return sum(product(1, identity, Op.N, gradient, Op.N), x.shape());
  }

  /** Adds a multiple of y to x, which this algebra gave, and returns x. */
  INDArray add(INDArray x, double factor, INDArray y) {
    INDArray identity = identity(x.dataType(), x.size(x.rank() - 2));
    multiplier.storeSum(product(factor, identity, Op.N, y, Op.N), Scalar.ONE, x);
    return x;
  }

  /** Adds {@code alpha * op(a) * op(b)} to x, which this algebra gave, and returns x. */
  INDArray addProduct(INDArray x, double alpha, INDArray a, Op opA, INDArray b, Op opB) {
    multiplier.storeSum(product(alpha, a, opA, b, opB), Scalar.ONE, x);
    return x;
  }

  /** Returns a dense copy of any type. */
  INDArray copy(INDArray x, DataType type) {
    INDArray copy = blank(type, x.shape());
    Copies.assign(copy, x);
    return copy;
  }

  @Override
  public void close() {
    made.stream().filter(INDArray::closeable).forEach(INDArray::close);
  }

  private INDArray sum(Product product, long[] shape) {
    INDArray result = blank(product.dataType(), shape);
    multiplier.storeSum(product, Scalar.ZERO, result);
    return result;
  }

  private INDArray blank(DataType type, long[] shape) {
    INDArray array = platform.allocate(type, shape, 'c');
    made.add(array);
    return array;
  }

  private static Product product(double alpha, INDArray a, Op opA, INDArray b, Op opB) {
    return Product.of(a, b, GemmOptions.DEFAULT.withOps(opA, opB).withAlpha(alpha));
  }

  /** Returns a shape, or strides, with the last two exchanged. */
  public static long[] swapped(long[] axes) {
    long[] result = axes.clone();
    result[axes.length - 1] = axes[axes.length - 2];
    result[axes.length - 2] = axes[axes.length - 1];
    return result;
  }
}
