package dev.batchgemm.layers.internal.attention;

import static dev.batchgemm.layers.ArrayAssertions.assertClose;
import static dev.batchgemm.layers.ArrayAssertions.entries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nd4j.linalg.api.buffer.DataType.BFLOAT16;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT16;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.layers.internal.attention.AttentionCase.Form;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.Shape;
import org.nd4j.linalg.factory.Nd4j;

/** Masks and 16-bit types, on every engine. The reference is ND4J in double, on clean keys. */
class AttentionMaskTest {
  private static final double[] JUNK = {
    1e10, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY
  };
  private static final List<DataType> TYPES = List.of(FLOAT, DOUBLE, FLOAT16, BFLOAT16);

  private final Random random = new Random(12);

  static Stream<Arguments> forms() {
    return Stream.of(Form.values())
        .flatMap(form -> TYPES.stream().map(type -> Arguments.of(form, type)));
  }

  @ParameterizedTest
  @EnumSource(
      mode = EnumSource.Mode.EXCLUDE,
      names = {"UTF8", "COMPRESSED", "UNKNOWN"})
  void aMaskOfAnyTypeHidesTheThirdKey(DataType maskType) {
    for (DataType type : TYPES) {
      for (double junk : new double[] {0, 1e10, Double.NaN}) {
        List<INDArray> operands =
            List.of(row(type, 1), row(type, 0, 0, junk), row(type, 2, 4, 100));
        INDArray mask = Nd4j.createFromArray(new int[][] {{1, 1, 0}}).castTo(maskType);
        AttentionCase c = new AttentionCase(Form.ONE_HEAD, operands, row(type, 1), mask, true);
        assertThat(Runs.ours(() -> results(c)).stream().map(x -> entries(x)))
            .containsExactly(
                new double[] {3},
                new double[] {0.5, 0.5, 0},
                new double[] {0},
                new double[] {-0.5, 0.5, 0},
                new double[] {0.5, 0.5, 0});
      }
    }
  }

  @ParameterizedTest
  @MethodSource("forms")
  void whatHiddenKeysAndValuesHoldChangesNothing(Form form, DataType type) {
    for (int keys : new int[] {2, 7, 19}) {
      AttentionCase clean =
          AttentionCase.random(random, form, type, 3, keys, 9).withMask(mask(3, keys));
      List<INDArray> expected = Runs.stock(() -> results(clean.as(DOUBLE)));
      AttentionCase spoilt = withJunk(clean);
      for (CpuEngine engine : CpuDevice.engines()) {
        assertRounds(on(engine, () -> results(spoilt)), expected, type);
        assertRounds(on(engine, () -> results(spoilt.scattered(random))), expected, type);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("forms")
  void withEveryKeyHiddenAllResultsAreZero(Form form, DataType type) {
    AttentionCase c =
        withJunk(
            AttentionCase.random(random, form, type, 2, 5, 9).withMask(Nd4j.zeros(type, 2, 5)));
    for (CpuEngine engine : CpuDevice.engines()) {
      for (INDArray result : on(engine, () -> results(c))) {
        assertClose(result, Nd4j.zeros(type, result.shape()), 0);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Form.class)
  void masksBroadcastAsInNd4j(Form form) {
    INDArray shared = Nd4j.createFromArray(new double[][] {{1, 0, 1}});
    for (INDArray mask : List.of(shared, mask(2, 3).reshape(2, 3, 1), Nd4j.ones(DOUBLE, 2, 1))) {
      AttentionCase c = AttentionCase.random(random, form, DOUBLE, 2, 3, 4).withMask(mask);
      assertRounds(Runs.ours(() -> results(c)), Runs.stock(() -> results(c)), DOUBLE);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"HALF", "BFLOAT16"})
  void sixteenBitResultsAreRoundedOnceAlsoOverSeveralRuns(DataType type) {
    AttentionCase c =
        AttentionCase.selfAttention(random, Form.PROJECTED, type, 11, 256).withMask(null);
    assertRounds(Runs.ours(() -> results(c)), Runs.stock(() -> results(c.as(DOUBLE))), type);
  }

  @Test
  void scoresMayBeTooLargeForAHalf() {
    List<INDArray> operands =
        List.of(row(FLOAT16, 1000), row(FLOAT16, 1000, 999), row(FLOAT16, 2, 4));
    AttentionCase c = new AttentionCase(Form.ONE_HEAD, operands, row(FLOAT16, 1), null, false);
    assertThat(entries(on(CpuEngine.JAVA, () -> results(c)).get(0))).containsExactly(2);
    assertThat(entries(Runs.ours(() -> results(c)).get(0))).containsExactly(2);
  }

  /** Returns the output, the weights and all gradients. */
  private static List<INDArray> results(AttentionCase c) {
    return Stream.of(Nd4j.exec(c.forward(true)), Nd4j.exec(c.backward()))
        .flatMap(Stream::of)
        .toList();
  }

  private static <T> T on(CpuEngine engine, Supplier<T> work) {
    return Runs.on(new HostPlatform(new CpuDevice(engine, () -> 1)), true, work);
  }

  /** Each example keeps its first key, and hides its last. */
  private INDArray mask(int batch, int keys) {
    double[][] mask = new double[batch][keys];
    for (double[] example : mask) {
      example[0] = 1;
      random.ints(keys / 2, 0, keys - 1).forEach(key -> example[key] = 1);
    }
    return Nd4j.createFromArray(mask);
  }

  private AttentionCase withJunk(AttentionCase c) {
    List<INDArray> operands = new ArrayList<>(c.operands());
    for (int keysOrValues = 1; keysOrValues <= 2; keysOrValues++) {
      INDArray x = operands.get(keysOrValues);
      double[] values = entries(x);
      for (int i = 0; i < values.length; i++) {
        long[] index = Shape.ind2subC(x.shape(), i);
        if (c.mask().getDouble(index[0], index[index.length - 1]) == 0) {
          values[i] = JUNK[random.nextInt(JUNK.length)];
        }
      }
      operands.set(
          keysOrValues, Nd4j.createFromArray(values).castTo(x.dataType()).reshape(x.shape()));
    }
    return new AttentionCase(c.form(), operands, c.upstream(), c.mask(), c.scaled());
  }

  private static void assertRounds(List<INDArray> actual, List<INDArray> exact, DataType type) {
    double tolerance =
        switch (type) {
          case DOUBLE -> 1e-13;
          case FLOAT -> 1e-5;
          case BFLOAT16 -> 0x1p-8 + 1e-5;
          default -> 0x1p-11 + 1e-5;
        };
    assertThat(actual).hasSameSizeAs(exact).allMatch(x -> x.dataType() == type);
    for (int i = 0; i < actual.size(); i++) {
      assertClose(actual.get(i).castTo(DOUBLE), exact.get(i), tolerance);
    }
  }

  private static INDArray row(DataType type, double... values) {
    return Nd4j.createFromArray(values).castTo(type).reshape(1, 1, values.length);
  }
}
