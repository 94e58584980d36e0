package dev.batchgemm.kernels.internal.softmax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpus;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.PointerScope;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each step on each CPU engine and on the emulated GPU, against plain loops. */
class SoftmaxTest {
  private final Random random = new Random(4);
  private final PointerScope memory = new PointerScope(BytePointer.class);

  static Stream<Arguments> wide() {
    return onEveryDevice(ElementType.FLOAT, ElementType.DOUBLE);
  }

  static Stream<Arguments> real() {
    return onEveryDevice(
        ElementType.FLOAT, ElementType.DOUBLE, ElementType.HALF, ElementType.BFLOAT16);
  }

  @AfterEach
  void freeMemory() {
    memory.close();
  }

  @ParameterizedTest
  @MethodSource("wide")
  void weightsAndGradientsAreRightAtEveryWidth(Device device, ElementType type) {
    for (int queries = 1; queries <= 33; queries++) {
      assertRight(device, type, 1 + queries % 2, 1 + queries % 3, random.nextInt(1, 9), queries);
    }
    assertRight(device, type, 9, 4, 33, device instanceof CpuDevice ? 35 : 3);
  }

  @ParameterizedTest
  @MethodSource("wide")
  void columnsMayBeLongerThanTheWorkingMemory(Device device, ElementType type) {
    assertRight(device, type, 1, 1, 17_000, 2);
  }

  @ParameterizedTest
  @MethodSource("wide")
  void smallWeightsKeepTheirPrecision(Device device, ElementType type) {
    boolean wide = type == ElementType.DOUBLE;
    double[] x = floats(500, wide ? -700 : -86, 0);
    Heads scores = dense(type, new Heads.Shape(1, 1, 2, x.length), Arrays.copyOf(x, 2 * x.length));
    run(device, SoftmaxProblem.weights(scores, KeyMask.NONE));
    double[] weights = entries(scores);
    for (int i = 0; i < x.length; i++) {
      double expected = Math.exp(x[i]) / (1 + Math.exp(x[i]));
      assertThat(weights[i] / expected).isCloseTo(1, within(wide ? 1e-15 : 5e-7));
    }
  }

  @ParameterizedTest
  @MethodSource("wide")
  void hugeScoresAreSafeAndNanStaysInItsColumn(Device device, ElementType type) {
    double[] x = {1e30, Double.NEGATIVE_INFINITY, Double.NaN, -1e30, 5, 0};
    Heads scores = dense(type, new Heads.Shape(1, 1, 2, 3), x);
    run(device, SoftmaxProblem.weights(scores, KeyMask.NONE));
    assertThat(Arrays.toString(entries(scores))).isEqualTo("[1.0, 0.0, NaN, 0.0, 1.0, NaN]");
  }

  @ParameterizedTest
  @MethodSource("real")
  void copiesClearHiddenColumnsAndTouchNothingElse(Device device, ElementType stored) {
    ElementType wide = SoftmaxProblem.computedIn(stored);
    for (int keys = 1; keys <= 35; keys += 2) {
      Heads.Shape shape = new Heads.Shape(2, 1 + keys % 3, 1 + keys % 11, keys);
      int size = (int) shape.entries();
      double[] mask = random.ints(2L * keys, 0, 2).asDoubleStream().toArray();
      double[] values = random.ints(size, -99, 99).asDoubleStream().toArray();
      double[] expected = values.clone();
      for (int i = 0; i < size; i++) {
        if (mask[i / (size / 2) * keys + i % keys] == 0) {
          values[i] = Double.NaN;
          expected[i] = 0;
        }
      }
      int step = 1 + keys / 2 % 2;
      Heads from = spaced(stored, shape, step, values);
      Heads between = dense(wide, shape, new double[size]);
      Heads to = spaced(stored, shape, step, new double[size]);
      run(device, SoftmaxProblem.copy(from, between, mask(wide, keys, step, mask)));
      run(device, SoftmaxProblem.copy(between, to, KeyMask.NONE));
      assertThat(Arrays.equals(entries(to), expected)).isTrue();
      Heads all = Heads.dense(stored, to.address(), new Heads.Shape(1, 1, 1, step * size + 1L));
      assertThat(Arrays.stream(entries(all)).filter(Double::isNaN).count())
          .isEqualTo((step - 1L) * size + 1);
    }
  }

  @Test
  void aSoftmaxInSixteenBitsIsRefused() {
    Heads scores = dense(ElementType.HALF, new Heads.Shape(1, 1, 1, 1), new double[1]);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SoftmaxProblem.weights(scores, KeyMask.NONE));
  }

  /** Hidden scores are NaN, and a short column may have no other. */
  private void assertRight(
      Device device, ElementType type, int examples, int heads, int keys, int queries) {
    int size = examples * heads * keys * queries;
    double[] scores = floats(size, -5, 5);
    double[] upstream = floats(size, -1, 1);
    double[] mask = random.ints((long) examples * keys, 0, 2).asDoubleStream().toArray();
    double[] weights = new double[size];
    double[] gradient = new double[size];
    for (int column = 0; column < size / keys; column++) {
      int matrix = column / queries;
      int top = matrix * keys * queries + column % queries;
      double sum = Double.MIN_NORMAL;
      double mean = 0;
      for (int key = 0, i = top; key < keys; key++, i += queries) {
        weights[i] = mask[matrix / heads * keys + key] * Math.exp(scores[i]);
        scores[i] = weights[i] == 0 ? Double.NaN : scores[i];
        sum += weights[i];
        mean += weights[i] * upstream[i];
      }
      for (int key = 0, i = top; key < keys; key++, i += queries) {
        weights[i] /= sum;
        gradient[i] = weights[i] * (upstream[i] - mean / sum);
      }
    }

    Heads.Shape shape = new Heads.Shape(examples, heads, keys, queries);
    Heads p = dense(type, shape, scores);
    Heads g = dense(type, shape, upstream);
    run(device, SoftmaxProblem.weights(p, mask(type, keys, 1 + queries % 2, mask)));
    run(device, SoftmaxProblem.scoreGradient(p, g));
    assertClose(p, weights);
    assertClose(g, gradient);
  }

  private static void assertClose(Heads actual, double[] expected) {
    double tolerance = actual.type() == ElementType.FLOAT ? 5e-7 : 2e-15;
    double[] found = entries(actual);
    for (int i = 0; i < found.length; i++) {
      if (!(Math.abs(found[i] - expected[i]) <= tolerance)) {
        fail("entry %d of %s is %s; expected %s", i, actual, found[i], expected[i]);
      }
    }
  }

  private static void run(Device device, SoftmaxProblem problem) {
    SoftmaxPlanner.plan(device, problem).run();
    if (device instanceof CudaDevice gpu) {
      gpu.synchronize();
    }
  }

  private static Stream<Arguments> onEveryDevice(ElementType... types) {
    Stream<Named<Device>> cpus =
        CpuDevice.engines().stream()
            .map(engine -> Named.of(engine.label(), new CpuDevice(engine, () -> 2)));
    return Stream.concat(
            cpus, Stream.of(Named.<Device>of("emulated GPU", EmulatedGpus.DEVICES.get(0))))
        .flatMap(device -> Stream.of(types).map(type -> Arguments.of(device, type)));
  }

  private double[] floats(int count, double least, double most) {
    return random.doubles(count, least, most).map(value -> (float) value).toArray();
  }

  private static KeyMask mask(ElementType type, int keys, int step, double[] entries) {
    Heads x = spaced(type, new Heads.Shape(entries.length / keys, 1, 1, keys), step, entries);
    return new KeyMask(x.address(), x.exampleStride(), x.columnStride());
  }

  private static Heads dense(ElementType type, Heads.Shape shape, double[] entries) {
    return spaced(type, shape, 1, entries);
  }

  /** The entries are so many places apart, with NaN between and after them. */
  private static Heads spaced(ElementType type, Heads.Shape shape, int step, double[] entries) {
    int places = step * entries.length + 1;
    long address = new BytePointer((long) places * type.bytes()).address();
    for (int i = 0; i < places; i++) {
      boolean used = i % step == 0 && i / step < entries.length;
      HostMemory.write(
          type, address + (long) i * type.bytes(), used ? entries[i / step] : Double.NaN);
    }
    Heads x = Heads.dense(type, address, shape);
    return new Heads(
        type,
        address,
        shape,
        step * x.exampleStride(),
        step * x.headStride(),
        step * x.rowStride(),
        step);
  }

  private static double[] entries(Heads x) {
    return IntStream.range(0, (int) x.shape().entries())
        .mapToDouble(i -> HostMemory.read(x.type(), x.at(0, 0, 0, i)))
        .toArray();
  }
}
