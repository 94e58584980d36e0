package dev.batchgemm.layers.internal.attention;

import static dev.batchgemm.layers.ArrayAssertions.assertClose;
import static dev.batchgemm.layers.ArrayAssertions.entries;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Each engine's softmax against a plain loop. The Java engine has the composed one, as GPUs do. */
class SoftmaxTest {
  private final Random random = new Random(4);

  static Stream<Arguments> engines() {
    return CpuDevice.engines().stream()
        .flatMap(e -> Stream.of(Arguments.of(e, DataType.FLOAT), Arguments.of(e, DataType.DOUBLE)));
  }

  @ParameterizedTest
  @MethodSource("engines")
  void weightsAndGradientsAreRightAtEveryWidth(CpuEngine engine, DataType type) {
    for (int queries = 1; queries <= 33; queries++) {
      int heads = 1 + queries % 3;
      assertRight(softmax(engine), type, 1 + queries % 2, heads, random.nextInt(1, 9), queries);
    }
    assertRight(softmax(engine), type, 9, 4, 33, 35);
  }

  @Test
  void columnsTooLongForTheKernelsGoToNd4j() {
    CpuDevice device = CpuDevice.preferred(() -> 1);
    Softmax softmax = new FusedSoftmax(new HostPlatform(device), device, new ComposedSoftmax());
    assertRight(softmax, DataType.DOUBLE, 1, 1, 140_000, 2);
  }

  @ParameterizedTest
  @MethodSource("engines")
  void smallWeightsKeepTheirPrecision(CpuEngine engine, DataType type) {
    boolean wide = type == DataType.DOUBLE;
    double lowest = wide ? -700 : -86;
    double[] x = random.doubles(500, lowest, 0).map(value -> (float) value).toArray();
    INDArray scores = array(Arrays.copyOf(x, 2 * x.length), type, 1, 2, x.length);
    softmax(engine).toWeights(scores, null);
    double[] weights = entries(scores);
    for (int i = 0; i < x.length; i++) {
      double expected = Math.exp(x[i]) / (1 + Math.exp(x[i]));
      assertThat(weights[i] / expected).isCloseTo(1, within(wide ? 1e-15 : 5e-7));
    }
  }

  @ParameterizedTest
  @MethodSource("engines")
  void hugeScoresAreSafeAndNanStaysInItsColumn(CpuEngine engine, DataType type) {
    double[] x = {1e30, Double.NEGATIVE_INFINITY, Double.NaN, -1e30, 5, 0};
    INDArray scores = array(x, type, 1, 2, 3);
    softmax(engine).toWeights(scores, null);
    assertThat(Arrays.toString(entries(scores))).isEqualTo("[1.0, 0.0, NaN, 0.0, 1.0, NaN]");
  }

  private void assertRight(
      Softmax softmax, DataType type, int examples, int heads, int keys, int queries) {
    long[] shape =
        heads == 1
            ? new long[] {examples, keys, queries}
            : new long[] {examples, heads, keys, queries};
    int size = examples * heads * keys * queries;
    double[] scores = random.doubles(size, -5, 5).map(value -> (float) value).toArray();
    double[] upstream = random.doubles(size, -1, 1).map(value -> (float) value).toArray();
    double[] mask =
        IntStream.range(0, examples * keys)
            .mapToDouble(i -> i % keys == 0 ? 1 : random.nextInt(2))
            .toArray();
    double[] weights = new double[size];
    double[] gradient = new double[size];
    for (int column = 0; column < size / keys; column++) {
      int matrix = column / queries;
      int top = matrix * keys * queries + column % queries;
      double sum = 0;
      double mean = 0;
      for (int key = 0, i = top; key < keys; key++, i += queries) {
        weights[i] = mask[matrix / heads * keys + key] * Math.exp(scores[i]);
        sum += weights[i];
        mean += weights[i] * upstream[i];
      }
      for (int key = 0, i = top; key < keys; key++, i += queries) {
        weights[i] /= sum;
        gradient[i] = weights[i] * (upstream[i] - mean / sum);
      }
    }

    INDArray p = array(scores, type, shape);
    INDArray g = array(upstream, type, shape);
    softmax.toWeights(p, AttentionCase.scattered(random, array(mask, type, examples, keys)));
    softmax.toScoreGradient(p, g);
    double tolerance = type == DataType.FLOAT ? 5e-7 : 2e-15;
    assertClose(p, array(weights, type, shape), tolerance);
    assertClose(g, array(gradient, type, shape), tolerance);
  }

  private static Softmax softmax(CpuEngine engine) {
    CpuDevice device = new CpuDevice(engine, () -> 2);
    Softmax otherwise = engine == CpuEngine.JAVA ? new ComposedSoftmax() : new FailingSoftmax();
    return new FusedSoftmax(new HostPlatform(device), device, otherwise);
  }

  private static INDArray array(double[] entries, DataType type, long... shape) {
    return Nd4j.createFromArray(entries).castTo(type).reshape(shape);
  }

  private static final class FailingSoftmax implements Softmax {
    @Override
    public void toWeights(INDArray scores, INDArray mask) {
      fail("the kernels declined");
    }

    @Override
    public void toScoreGradient(INDArray weights, INDArray gradient) {
      fail("the kernels declined");
    }
  }
}
