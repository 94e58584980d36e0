package dev.batchgemm.benchmarks.gemm;

import static dev.batchgemm.kernels.ElementType.COMPLEX_FLOAT;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.RawGemm;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.GemmOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.JDKRandomGenerator;
import org.apache.commons.math3.util.MathArrays;
import org.bytedeco.javacpp.LongPointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** BatchGemm as a contender, through its public API. */
public final class Ours {
  private Ours() {}

  /** Returns {@code batchMmul} into a given result. */
  public static Contender batchMmul(Product product) {
    return batchMmul(Operands.of(product));
  }

  static Contender batchMmul(Operands x) {
    GemmOptions options = x.product().options();
    return x.contender(
        Column.OURS,
        options.equals(GemmOptions.DEFAULT)
            ? () -> BatchGemm.batchMmul(x.a(), x.b(), x.c())
            : () -> BatchGemm.batchMmul(x.a(), x.b(), x.c(), options));
  }

  /** Returns the call on lists of addresses. As in the paper, filling them is not timed. */
  public static Contender pointerArray(Product p, boolean shuffled) {
    Operands x = Operands.of(p);
    int[] order = MathArrays.natural(p.batch());
    if (shuffled) {
      MathArrays.shuffle(order, new JDKRandomGenerator(1));
    }
    // The interface is column-major, so it computes the transposed product with operands swapped.
    Listed a = Listed.of(x.b(), order);
    Listed b = Listed.of(x.a(), order);
    Listed c = Listed.of(x.c(), order);
    char opA = p.options().opB().name().charAt(0);
    char opB = p.options().opA().name().charAt(0);
    Scalar alpha = p.options().alpha();
    Scalar beta = p.options().beta();
    return x.contender(
        Column.OURS,
        () ->
            RawGemm.pointerArray(
                p.type(), opA, opB, p.n(), p.m(), p.k(), alpha, a.list(), a.ld, b.list(), b.ld,
                beta, c.list(), c.ld, p.batch()));
  }

  /** Returns calls that have the JIT compile our Java side, which cold outweighs a small kernel. */
  public static Contender smallCalls() {
    List<Contender> calls = new ArrayList<>();
    for (Point at : Point.sizes(List.of(FLOAT, DOUBLE, COMPLEX_FLOAT), 3)) {
      Product few = Product.square(at).withBatch(4);
      calls.addAll(List.of(batchMmul(few), pointerArray(few, false), pointerArray(few, true)));
      calls.add(batchMmul(few.withOps(Op.T, Op.N).withGeneralFactors()));
    }
    Operands threaded = Operands.of(Product.of(FLOAT, 1, 1, 1));
    calls.addAll(List.of(batchMmul(threaded), threaded.matmul(Column.OURS)));
    return Contender.of(Column.OURS, () -> calls.forEach(call -> call.work().run()));
  }

  /** Returns the name of the engine that multiplies small matrices. */
  public static String engine() {
    INDArray small = Nd4j.ones(DataType.FLOAT, 64, 4, 4);
    return BatchGemm.explain(small, small).engine();
  }

  private record Listed(LongPointer addresses, long ld) {
    static Listed of(INDArray array, int[] order) {
      long first = Pool.address(array);
      long step = array.stride()[0] * array.dataType().width();
      long[] addresses = IntStream.of(order).mapToLong(p -> first + p * step).toArray();
      return new Listed(new LongPointer(addresses), array.stride()[1] / array.stride()[2]);
    }

    PointerPointer<Pointer> list() {
      return new PointerPointer<>(addresses);
    }
  }
}
