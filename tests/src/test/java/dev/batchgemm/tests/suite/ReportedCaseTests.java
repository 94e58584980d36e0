package dev.batchgemm.tests.suite;

import static dev.batchgemm.ops.GemmOptions.DEFAULT;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.HALF;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.ops.Explanation;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Shapes and views on which batched multiplication has gone wrong elsewhere, with known answers.
 */
public interface ReportedCaseTests extends OnTarget {
  @Test
  default void plainBatches() {
    is(target().multiply(count(2, 2, 2), count(2, 2, 1)), dims(2, 2, 1), 5, 11, 39, 53);
    is(target().multiply(count(2, 2, 1, 2), ones(2, 2, 2, 1)), dims(2, 2, 1, 1), 3, 7, 11, 15);
    INDArray x = ones(2, 2, 2, 3);
    INDArray c = target().multiply(x, x, null, DEFAULT.withOps(Op.N, Op.T));
    assertThat(c.shape()).containsExactly(2, 2, 2, 2);
    assertThat(valuesOf(c)).containsOnly(3);
  }

  @Test
  default void slicesAsInputAndOutput() {
    INDArray y = Nd4j.zeros(FLOAT, 1, 2, 3, 3);
    INDArray a = count(1, 2, 3, 1).slice(0).slice(1);
    target().multiply(a, floats(dims(1, 3), 1, 0, 2), y.slice(0).slice(1), DEFAULT);
    is(y, y.shape(), 0, 0, 0, 0, 0, 0, 0, 0, 0, 4, 0, 8, 5, 0, 10, 6, 0, 12);

    INDArray second = count(2, 2, 2).slice(1);
    is(target().multiply(second, count(2, 2)), dims(2, 2), 23, 34, 31, 46);
    is(target().multiply(second.transpose(), count(2, 2)), dims(2, 2), 26, 38, 30, 44);
  }

  @Test
  default void axesOfSizeOneWithOddStrides() {
    INDArray column = view(count(6), dims(2, 1), 3, 1);
    is(target().multiply(column, view(count(4), dims(1, 2), 1, 2)), dims(2, 2), 1, 3, 4, 12);

    INDArray a = view(count(4), dims(2, 1, 2), 2, 1, 1);
    INDArray c = target().multiply(a, count(2, 1, 2).add(4), null, DEFAULT.withOps(Op.T, Op.N));
    is(c, dims(2, 2, 2), 5, 6, 10, 12, 21, 24, 28, 32);
  }

  @Test
  default void anOutputWithGaps() {
    INDArray cells = ones(8).neg();
    target().multiply(count(2, 2), count(2, 2).add(4), view(cells, dims(2, 2), 2, 4), DEFAULT);
    is(cells, dims(8), 19, -1, 43, -1, 22, -1, 50, -1);
  }

  @Test
  default void dotProductsInOrderFHaveTheBitsOfEachPairAlone() {
    Nd4j.getRandom().setSeed(1);
    INDArray a = Nd4j.rand(FLOAT, 100, 1, 20).dup('f');
    INDArray b = Nd4j.rand(FLOAT, 100, 20, 1).dup('f');
    INDArray all = target().multiply(a, b, Nd4j.create(FLOAT, dims(100, 1, 1), 'f'), DEFAULT);
    for (int p = 0; p < 100; p++) {
      INDArray alone = target().multiply(a.slice(p).dup('f'), b.slice(p).dup('f'));
      assertThat(all.getFloat(p, 0, 0)).isEqualTo(alone.getFloat(0));
    }
  }

  @Test
  default void stridesOfZero() {
    INDArray a = view(count(4), dims(2, 2, 2), 0, 2, 1);
    INDArray b = view(count(4).add(4), dims(2, 2, 3), 2, 1, 0);
    is(target().multiply(a, b), dims(2, 2, 3), 17, 17, 17, 39, 39, 39, 23, 23, 23, 53, 53, 53);
  }

  @Test
  default void allThreeOperandsAreOneArray() {
    INDArray x = count(2, 2, 2);
    is(target().multiply(x, x, x, DEFAULT), dims(2, 2, 2), 7, 10, 15, 22, 67, 78, 91, 106);
  }

  @Test
  default void aBatchBeyond65535() {
    INDArray c = target().multiply(count(65537, 1, 1), ones(65537, 1, 1).mul(2));
    assertThat(valuesOf(c))
        .isEqualTo(IntStream.range(0, 65537).mapToDouble(p -> 2 * p + 2).toArray());
  }

  @Test
  default void nanAfterAnOperandIsNotRead() {
    INDArray b = view(Nd4j.createFromArray(1, 10, Double.NaN, Double.NaN), dims(2, 1), 1, 1);
    is(target().multiply(count(3, 1, 2).castTo(DOUBLE), b), dims(3, 1, 1), 21, 43, 65);
  }

  @Test
  default void matricesAtOddAddresses() {
    INDArray a = count(2, 3).castTo(HALF).dup('f');
    INDArray b = Nd4j.ones(HALF, 3, 4).dup('f');
    is(target().multiply(a, b), dims(2, 4), 6, 6, 6, 6, 15, 15, 15, 15);
    for (int offset = 0; offset < 2; offset++) {
      INDArray x = new Sample(ones(19), dims(2, 3, 3), dims(9, 3, 1), offset).array();
      assertThat(valuesOf(target().multiply(x, x))).hasSize(18).containsOnly(3);
    }
  }

  @Test
  default void broadcastingOnBothSidesAndAcrossRanks() {
    INDArray both = target().multiply(count(2, 1, 1, 1), count(3, 1, 1).mul(10));
    is(both, dims(2, 3, 1, 1), 10, 20, 30, 20, 40, 60);
    INDArray across = target().multiply(count(2, 2, 1, 1), floats(dims(2, 1, 1), 10, 100));
    is(across, dims(2, 2, 1, 1), 10, 200, 30, 400);
  }

  @Test
  default void aSharedOperandIsNotExpanded() {
    long batch = Math.min(256, target().maxElements() / 16_384 + 2);
    INDArray a = ones(1024, 1024);
    INDArray b = ones(batch, 1024, 1);
    Explanation plan = target().explain(a, b, null, DEFAULT);
    assertThat(plan.copies()).isEmpty();
    assertThat(plan.lda2()).isZero();
    INDArray c = target().multiply(a, b);
    assertThat(c.shape()).containsExactly(batch, 1024, 1);
    assertThat(c.eq(1024).all()).isTrue();
  }

  @Test
  default void conjugateTransposition() {
    INDArray a = floats(dims(1, 2, 1, 2), 1, 0, 0, 1).castTo(DOUBLE);
    INDArray b = floats(dims(1, 3, 1, 2), 1, 0, 0, 1, 1, 1).castTo(DOUBLE);
    var options = DEFAULT.withOps(Op.N, Op.C);
    INDArray c = target().multiply(a, b, null, options.complex());
    is(c, dims(1, 2, 3, 2), 1, 0, 0, -1, 1, -1, 0, 1, 1, 0, 1, 1);
    INDArray real = target().multiply(count(1, 2, 1), count(1, 3, 1).add(2), null, options);
    is(real, dims(1, 2, 3), 3, 4, 5, 6, 8, 10);
  }

  @Test
  default void threadsDoNotSeeEachOthersWork() {
    long rows = Math.min(100_000, target().maxElements() / 3);
    INDArray identity = Nd4j.eye(3).castTo(DOUBLE);
    Executor ownThread = task -> new Thread(task).start();
    List<CompletableFuture<Void>> threads =
        IntStream.rangeClosed(1, 8)
            .mapToObj(t -> CompletableFuture.runAsync(() -> keeps(t, rows, identity), ownThread))
            .toList();
    threads.forEach(CompletableFuture::join);
  }

  private void keeps(double value, long rows, INDArray identity) {
    INDArray a = Nd4j.valueArrayOf(dims(rows, 3), value, DOUBLE);
    for (int round = 0; round < 4; round++) {
      INDArray c = target().multiply(a, identity, null, DEFAULT.withOps(Op.N, Op.T));
      assertThat(c.eq(value).all()).isTrue();
    }
  }

  private static void is(INDArray actual, long[] shape, double... values) {
    assertThat(actual.shape()).isEqualTo(shape);
    // Adding 0 makes -0 equal to 0.
    assertThat(valuesOf(actual.add(0))).isEqualTo(values);
  }

  private static INDArray count(long... shape) {
    int length = (int) Nd4j.create(FLOAT, shape).length();
    return floats(shape, IntStream.rangeClosed(1, length).asDoubleStream().toArray());
  }

  private static INDArray ones(long... shape) {
    return Nd4j.ones(FLOAT, shape);
  }

  private static INDArray view(INDArray buffer, long[] shape, long... stride) {
    return new Sample(buffer, shape, stride, 0).array();
  }
}
