package dev.batchgemm.tests;

import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.api.buffer.DataType.BFLOAT16;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT16;
import static org.nd4j.linalg.api.buffer.DataType.INT32;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.tests.suite.Gemm;
import dev.batchgemm.tests.suite.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.CustomOp;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.api.ops.executioner.OpExecutioner;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.reduce.custom.BatchMmul;
import org.nd4j.linalg.cpu.nativecpu.ops.NativeOpExecutioner;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.factory.ops.NDBase;
import org.nd4j.linalg.indexing.INDArrayIndex;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** ND4J's own calls, against ND4J's own executioner. */
class StockCallTest {
  private static final OpDispatcher OURS =
      ((OpDispatcher.Owner) Nd4j.getExecutioner()).dispatcher();
  private static final OpExecutioner STOCK = new NativeOpExecutioner();

  @Test
  void matmulAgreesWithStockOverRanksOrdersViewsAndFlags() {
    agreeOn(
        800,
        random -> {
          Shapes shapes = Shapes.any(random);
          INDArray a = shapes.operand(random, 0);
          INDArray b = shapes.operand(random, 1);
          INDArray c = random.nextBoolean() ? null : shapes.operand(random, 2);
          double alpha = random.nextBoolean() ? 1 : -0.5;
          double beta = random.nextBoolean() ? 0 : 1.5;
          boolean[] t = shapes.transposed();
          return new Mmul(a, b, c, alpha, beta, new MMulTranspose(t[0], t[1], t[2]));
        });
  }

  @Test
  void itsGradientAgreesWithStock() {
    agreeOn(
        300,
        random -> {
          Shapes shapes = Shapes.any(random);
          var op =
              DynamicCustomOp.builder("matmul_bp")
                  .addInputs(
                      shapes.operand(random, 0),
                      shapes.operand(random, 1),
                      shapes.operand(random, 2))
                  .addIntegerArguments(
                      IntStream.range(0, 3).map(i -> shapes.transposed()[i] ? 1 : 0).toArray());
          if (random.nextBoolean()) {
            op.addOutputs(shapes.operand(random, 0), shapes.operand(random, 1));
          }
          if (random.nextBoolean()) {
            op.addFloatingPointArguments(-0.5, random.nextBoolean() ? 0.0 : 1.5);
          }
          return op.build();
        });
  }

  @Test
  void matmulGainsBroadcastingAnEmptyInnerSizeAndInPlaceOutput() {
    INDArray x = floats(dims(2, 2, 2), 1, 2, 3, 4, 5, 6, 7, 8);
    assertThat(valuesOf(Nd4j.matmul(x, floats(dims(2, 1), 1, 10)))).containsExactly(21, 43, 65, 87);
    assertThat(valuesOf(Nd4j.matmul(Nd4j.create(FLOAT, 1, 2, 0), Nd4j.create(FLOAT, 1, 0, 1))))
        .containsExactly(0, 0);
    assertThat(Nd4j.matmul(x, x, x)).isSameAs(x);
    assertThat(valuesOf(x)).containsExactly(7, 10, 15, 22, 67, 78, 91, 106);
    assertThat(
            valuesOf(Nd4j.matmul(Nd4j.ones(FLOAT16, 1, 1, 4096), Nd4j.ones(FLOAT16, 1, 4096, 1))))
        .containsExactly(4096);
  }

  @ParameterizedTest
  @ValueSource(strings = {"matmul", "mmul", "mMul", "gemm", "gemv", "dot"})
  void everyNameOfTheOpBroadcasts(String name) {
    INDArray[] inputs = {Nd4j.ones(FLOAT, 3, 2, 4), Nd4j.ones(FLOAT, 4, 2)};
    INDArray c = Nd4j.exec(DynamicCustomOp.builder(name).addInputs(inputs).build())[0];
    assertThat(c.shape()).containsExactly(3, 2, 2);
    assertThat(valuesOf(c)).containsOnly(4);
  }

  @Test
  void withoutNativeKernelsOnlyWhatNd4jGetsWrongIsTakenOver() {
    Platform java = new HostPlatform(new CpuDevice(CpuEngine.JAVA, () -> 1));
    OpDispatcher slow =
        new OpDispatcher((DefaultOpExecutioner) STOCK, java, Acceleration.detect(), false);
    INDArray x = Nd4j.ones(FLOAT, 2, 2, 2);
    INDArray half = x.castTo(FLOAT16);
    INDArray overwritten = x.dup();
    assertThat(List.of(new Mmul(x, x), new Mmul(x, x, x.dup(), 2, 3, null), gradient(x, x, x)))
        .allSatisfy(op -> assertThat(slow.exec(op, null)).isNull());
    assertThat(
            List.of(
                new Mmul(x, x.slice(0)),
                new Mmul(x, Nd4j.ones(FLOAT, 1, 2, 2)),
                new Mmul(Nd4j.ones(FLOAT, 2), x),
                new Mmul(half, half),
                new Mmul(x, x, 1, 1),
                new Mmul(overwritten, x, overwritten, null),
                gradient(x, x.slice(0), x),
                gradient(x, x, Nd4j.scalar(1f))))
        .allSatisfy(op -> assertThat(valuesOf(slow.exec(op, null)[0])).containsOnly(2));
  }

  @Test
  void gradientsMayOverwriteTheirOperands() {
    INDArray a = floats(dims(2, 1, 1), 2, 3);
    INDArray b = floats(dims(1, 1), 5);
    INDArray upstream = floats(dims(2, 1, 1), 1, 10);
    Nd4j.exec(
        DynamicCustomOp.builder("matmul_bp").addInputs(a, b, upstream).addOutputs(a, b).build());
    assertThat(valuesOf(a)).containsExactly(5, 50);
    assertThat(valuesOf(b)).containsExactly(32);
  }

  @Test
  void everythingElseGoesToNd4j() {
    INDArray batch = Nd4j.ones(FLOAT, 2, 2, 2);
    INDArray matrix = Nd4j.ones(FLOAT, 2, 2);
    CustomOp[] others = {
      new Mmul(matrix, matrix),
      new Mmul(matrix, Nd4j.ones(FLOAT, 2)),
      new Mmul(batch.castTo(INT32), batch.castTo(INT32)),
      new Mmul(batch, batch.castTo(DOUBLE)),
      DynamicCustomOp.builder("add").addInputs(batch, batch).build(),
      DynamicCustomOp.builder("batched_gemm")
          .addInputs(Nd4j.ones(FLOAT, 1), Nd4j.ones(FLOAT, 1), matrix, matrix)
          .addIntegerArguments(0, 0, 2, 2, 2, 2, 2, 2, 1)
          .build()
    };
    for (CustomOp op : others) {
      assertThat(OURS.outputShapes(op, null)).isNull();
      assertThat(OURS.exec(op, null)).isNull();
      assertThat(op.outputArguments()).isEmpty();
    }
    assertThat(valuesOf(Nd4j.matmul(matrix, matrix))).containsOnly(2);
    assertThatRuntimeException().isThrownBy(() -> Nd4j.matmul(batch, batch.castTo(DOUBLE)));
  }

  @Test
  void listsAreMultiplied() {
    INDArray[] a = {Nd4j.ones(FLOAT, 2, 6), Nd4j.ones(DOUBLE, 1, 3)};
    INDArray[] c = new NDBase().batchMmul(a, Nd4j.ones(FLOAT, 6, 4), Nd4j.ones(DOUBLE, 3, 1));
    assertThat(c[0].shape()).containsExactly(2, 4);
    assertThat(valuesOf(c[0])).containsOnly(6);
    assertThat(valuesOf(c[1])).containsExactly(3);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> new NDBase().batchMmul(a, Nd4j.ones(FLOAT, 6, 4)))
        .withMessage("inputsB has 1 matrices; expected 2, as inputsA has");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new NDBase().batchMmul(a, c[0].transpose(), c[1]))
        .withMessageContaining("expected inputsB[0] to have 6 rows");
  }

  @Test
  void aListMayOverwriteItsInputs() {
    INDArray[] x = {floats(dims(1, 1), 2), floats(dims(1, 1), 3)};
    BatchMmul op = new BatchMmul(x, x, false, false);
    op.addOutputArgument(x[1], x[0]);
    Nd4j.exec(op);
    assertThat(new double[] {x[0].getDouble(0), x[1].getDouble(0)}).containsExactly(9, 4);
  }

  private static CustomOp gradient(INDArray... inputs) {
    return DynamicCustomOp.builder("matmul_bp").addInputs(inputs).build();
  }

  private static void agreeOn(int seeds, Function<Random, CustomOp> ops) {
    for (int seed = 0; seed < seeds; seed++) {
      INDArray[] expected = STOCK.exec(ops.apply(new Random(seed * 7919L)));
      INDArray[] actual = OURS.exec(ops.apply(new Random(seed * 7919L)), null);
      assertThat(actual).as("seed %d", seed).hasSameSizeAs(expected);
      for (int i = 0; i < expected.length; i++) {
        assertThat(actual[i].shapeInfoToString())
            .as("seed %d", seed)
            .isEqualTo(expected[i].shapeInfoToString());
        DataType type = expected[i].dataType();
        double rounding =
            type == DOUBLE ? 1e-14 : type == FLOAT ? 1e-5 : type == FLOAT16 ? 0.02 : 0.15;
        assertThat(valuesOf(actual[i]))
            .as("seed %d", seed)
            .containsExactly(valuesOf(expected[i]), within(rounding));
      }
    }
  }

  /** The sizes of a call that stock ND4J can make: m, k and n, with no broadcasting. */
  private record Shapes(DataType type, long[] batch, long[] sizes, boolean[] transposed) {
    static Shapes any(Random random) {
      return new Shapes(
          Gemm.pick(random, new DataType[] {FLOAT, FLOAT, DOUBLE, DOUBLE, FLOAT16, BFLOAT16}),
          random.longs(random.nextInt(1, 4), 1, 4).toArray(),
          random.longs(3, 1, 7).toArray(),
          new boolean[] {random.nextBoolean(), random.nextBoolean(), random.nextBoolean()});
    }

    /** Returns A, B or C as programs make them: in either order, perhaps sliced and permuted. */
    INDArray operand(Random random, int which) {
      long rows = sizes[which == 1 ? 1 : 0];
      long columns = sizes[which == 0 ? 1 : 2];
      LongStream matrix =
          transposed[which] ? LongStream.of(columns, rows) : LongStream.of(rows, columns);
      long[] shape = LongStream.concat(Arrays.stream(batch), matrix).toArray();
      int first = random.nextInt(shape.length);
      int second = random.nextBoolean() ? first : random.nextInt(shape.length);
      long size = shape[first];
      shape[first] = shape[second];
      shape[second] = size;

      INDArrayIndex[] slices = new INDArrayIndex[shape.length];
      Arrays.setAll(slices, axis -> NDArrayIndex.all());
      if (random.nextBoolean()) {
        int axis = random.nextInt(shape.length);
        int step = random.nextInt(1, 3);
        shape[axis] = shape[axis] * step + 1;
        slices[axis] = NDArrayIndex.interval(1, step, shape[axis]);
      }
      INDArray whole =
          Sample.dense(random, type, 0, shape).array().dup(random.nextBoolean() ? 'c' : 'f');
      return whole.get(slices).swapAxes(first, second);
    }
  }
}
