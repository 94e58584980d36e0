package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxPlanner;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.ArrayList;
import java.util.List;

/**
 * What attention is made of, on the device's raw memory. A whole op takes one access, so a GPU is
 * waited for once, and nothing of it outlasts the op.
 */
final class Steps {
  private final Platform platform;
  private final Platform.Access access;
  private final ElementType type;
  private final List<Buffer> buffers = new ArrayList<>();
  private int used;

  /** Takes an open access, and the type in which to compute. */
  Steps(Platform platform, Platform.Access access, ElementType type) {
    this.platform = platform;
    this.access = access;
    this.type = type;
  }

  /** Returns steps on the same access, with working memory of their own. */
  Steps apart() {
    return new Steps(platform, access, type);
  }

  /** Lets the working memory so far serve again. A run asks for it in the order of the last. */
  void reuseMemory() {
    used = 0;
  }

  /** Returns dense working memory with undefined content. */
  Heads blank(Heads.Shape shape) {
    long bytes = Math.multiplyExact(shape.entries(), type.bytes());
    if (used == buffers.size() || buffers.get(used).bytes < bytes) {
      buffers.add(used, new Buffer(access.allocate(bytes), bytes));
    }
    return Heads.dense(type, buffers.get(used++).address, shape);
  }

  /** Returns an input in the type of the arithmetic, with 0 in the columns of hidden keys. */
  Heads readable(Heads x, KeyMask mask) {
    return x.type() == type && !mask.isGiven() ? x : copy(x, mask);
  }

  /** Returns an input in the type of the arithmetic, and dense. */
  Heads dense(Heads x) {
    return x.type() == type && x.isDense() ? x : copy(x, KeyMask.NONE);
  }

  /** Returns dense memory in which to compute an output, which {@link #deliver} then completes. */
  Heads writable(Heads output) {
    return output.type() == type && output.isDense() ? output : blank(output.shape());
  }

  void deliver(Heads computed, Heads output) {
    if (computed.address() != output.address()) {
      run(SoftmaxProblem.copy(computed, output, KeyMask.NONE));
    }
  }

  void run(SoftmaxProblem problem) {
    platform.plan(problem, SoftmaxPlanner::plan).run();
  }

  /** Returns {@code a b} in working memory. A single example of a serves all of b. */
  Heads product(Heads a, Heads b) {
    Heads c = blank(productShape(a, b));
    multiply(1, a, b, 0, c);
    return c;
  }

  static Heads.Shape productShape(Heads a, Heads b) {
    Heads.Shape right = b.shape();
    return new Heads.Shape(right.examples(), right.heads(), a.shape().rows(), right.columns());
  }

  /** Sets {@code c = alpha a b + beta c}, summed over the examples of b if c has only one. */
  void multiply(double alpha, Heads a, Heads b, double beta, Heads c) {
    Axis examples = new Axis(b.shape().examples(), step(a), step(b), step(c));
    Axis heads = new Axis(b.shape().heads(), a.headStride(), b.headStride(), c.headStride());
    Heads.Shape size = c.shape();
    GemmProblem single =
        new GemmProblem(
            type,
            size.rows(),
            size.columns(),
            a.shape().columns(),
            1,
            1,
            new Scalar(alpha, 0),
            operand(a),
            operand(b),
            new Scalar(beta, 0),
            operand(c));
    platform.plan(single.over(List.of(examples, heads)), GemmPlanner::plan).run();
  }

  private Heads copy(Heads x, KeyMask mask) {
    Heads copy = blank(x.shape());
    run(SoftmaxProblem.copy(x, copy, mask));
    return copy;
  }

  private static long step(Heads x) {
    return x.shape().examples() == 1 ? 0 : x.exampleStride();
  }

  private static Operand operand(Heads x) {
    return Operand.strided(x.address(), x.rowStride(), x.columnStride(), 0);
  }

  private record Buffer(long address, long bytes) {}
}
