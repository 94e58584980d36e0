package dev.batchgemm.tests;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.LastCall;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.ops.BatchGemm;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** ND4J's arithmetic on two arrays after a call of ours, against the same on ND4J's kernels. */
class PairwiseTest {
  private static final double[] SPECIAL = {
    0.0, -0.0, Double.NaN, Double.POSITIVE_INFINITY, 1e-40, -3e38, 1e-310, 1e308
  };

  /** The shapes of a result, and of an input that is broadcast to it. */
  private static final long[][][] SHAPES = {
    {{1031}, {1031}},
    {{1031}, {}},
    {{131, 3, 3}, {131, 3, 3}},
    {{131, 3, 3}, {3, 3}},
    {{131, 3, 3}, {131, 3, 1}},
    {{67, 3, 8}, {67, 1, 1}},
    {{2, 1, 517}, {1, 517}},
    {{1009, 37}, {1009, 1}}
  };

  private final Random random = new Random(1);

  @AfterEach
  void switchOn() {
    System.clearProperty(Acceleration.SWITCH);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"add", "subtract", "reversesubtract", "multiply", "divide", "reversedivide"})
  void theBitsAreNd4js(String name) {
    for (long[][] shapes : SHAPES) {
      for (int variant = 0; variant < 4; variant++) {
        DataType type = variant < 2 ? DataType.FLOAT : DataType.DOUBLE;
        char order = shapes[1].length == 3 && shapes[1][2] == 3 && variant == 0 ? 'f' : 'c';
        INDArray full = array(type, shapes[0]).dup(order);
        INDArray other = array(type, shapes[1]).dup(order);
        boolean first = variant % 2 == 0;
        INDArray expected = full.ulike();
        Nd4j.exec(first ? op(name, full, other, expected) : op(name, other, full, expected));
        assertThat(LastCall.wasOurs()).isFalse();
        for (INDArray z : List.of(full.ulike(), full)) {
          assertThat(isTaken(first ? op(name, full, other, z) : op(name, other, full, z))).isTrue();
          assertThat(Arrays.mismatch(valuesOf(z), valuesOf(expected)))
              .as("%s, variant %d", Arrays.deepToString(shapes), variant)
              .isEqualTo(-1);
        }
      }
    }
  }

  @Test
  void aViewKeepsItsSurroundings() {
    INDArray all = Nd4j.ones(DataType.FLOAT, 100, 20);
    INDArray view = all.get(NDArrayIndex.all(), NDArrayIndex.interval(3, 16));
    assertThat(isTaken(op("add", view, view, view))).isTrue();
    assertThat(all.sumNumber().intValue()).isEqualTo(2000 + 1300);
    assertThat(view.minNumber().intValue()).isEqualTo(2);
  }

  @Test
  void whatIsUnusualStaysWithNd4j() {
    INDArray x = array(DataType.FLOAT, 40, 40);
    INDArray row = x.getRow(0, true);
    INDArray small = array(DataType.FLOAT, 10, 10);
    INDArray halves = x.castTo(DataType.HALF);
    assertThat(isTaken(op("add", x, x, x))).isTrue();
    assertThat(
            List.of(
                op("add", small, small, small),
                op("add", halves, halves, halves),
                op("add", x, x.castTo(DataType.DOUBLE), x),
                op("add", x, x.transpose(), x),
                op("add", x, row, x),
                op("add", row, row, x.ulike()),
                op("add", x, array(DataType.FLOAT, 20), x),
                op("add", x, x, Nd4j.create(DataType.FLOAT, 1, 40, 40))))
        .noneMatch(PairwiseTest::isTaken);
    System.setProperty(Acceleration.SWITCH, "false");
    assertThat(isTaken(op("add", x, x, x))).isFalse();
  }

  @Test
  void arithmeticIsOursUntilNd4jRunsAnOp() {
    INDArray x = array(DataType.FLOAT, 40, 40);
    for (Runnable stock :
        List.<Runnable>of(() -> x.muli(2), x::sumNumber, () -> Nd4j.math().max(x, x))) {
      callOurs();
      x.addi(x).subi(x);
      assertThat(LastCall.wasOurs()).isTrue();
      stock.run();
      assertThat(dispatcher().exec(op("add", x, x, x), null)).isNull();
    }
  }

  @Test
  void aLargeNewResultIsNd4jsButForItsMemory() {
    INDArray x = array(DataType.DOUBLE, 4000, 3, 3).dup('f');
    INDArray y = array(DataType.DOUBLE, 4000, 1, 1);
    for (BinaryOperator<INDArray> method :
        List.<BinaryOperator<INDArray>>of(INDArray::mul, INDArray::rsub)) {
      x.sumNumber();
      INDArray stock = method.apply(x, y);
      callOurs();
      INDArray ours = method.apply(x, y);
      assertThat(ours.data().getClass()).isNotEqualTo(stock.data().getClass());
      assertThat(ours.shapeInfoToString()).isEqualTo(stock.shapeInfoToString());
      assertThat(Arrays.mismatch(valuesOf(ours), valuesOf(stock))).isEqualTo(-1);
    }
  }

  private INDArray array(DataType type, long... shape) {
    double[] values = new double[(int) Arrays.stream(shape).reduce(1, (x, y) -> x * y)];
    Arrays.setAll(
        values,
        at -> at % 5 == 4 ? SPECIAL[random.nextInt(SPECIAL.length)] : random.nextDouble(-3, 3));
    return Nd4j.createFromArray(values).castTo(type).reshape(shape);
  }

  private static DynamicCustomOp op(String name, INDArray x, INDArray y, INDArray z) {
    return DynamicCustomOp.builder(name).addInputs(x, y).addOutputs(z).build();
  }

  private static boolean isTaken(DynamicCustomOp op) {
    callOurs();
    return dispatcher().exec(op, null) != null;
  }

  private static void callOurs() {
    INDArray one = Nd4j.createFromArray(1f).reshape(1, 1, 1);
    BatchGemm.batchMmul(one, one);
  }

  private static OpDispatcher dispatcher() {
    return ((OpDispatcher.Owner) Nd4j.getExecutioner()).dispatcher();
  }
}
