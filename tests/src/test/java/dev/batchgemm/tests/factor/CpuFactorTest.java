package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.backend.internal.cpu.CpuPlatform;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.MappedMemory;
import dev.batchgemm.tests.suite.Engines;
import dev.batchgemm.tests.suite.Sample;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** The suite on every CPU engine that runs here. */
@ParameterizedClass
@MethodSource("engines")
record CpuFactorTest(CpuEngine engine) implements FactorSuite, RawLinalgTests, SmallSolverTests {
  static List<CpuEngine> engines() {
    return Engines.underTest();
  }

  @Override
  public FactorTarget target() {
    int[] sizes = IntStream.concat(IntStream.rangeClosed(1, 33), IntStream.of(64, 65)).toArray();
    return new FactorTarget(on(2), engine.label(), sizes, engine == CpuEngine.JAVA ? 8 : 24);
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE", "BFLOAT16"})
  @EnabledOnOs(OS.LINUX)
  void nothingIsTouchedBeyondOperandsThatBorderOnUnmappedPages(DataType type) {
    Random random = new Random(1);
    try (MappedMemory forA = new MappedMemory(1 << 16);
        MappedMemory forB = new MappedMemory(1 << 16);
        MappedMemory forX = new MappedMemory(1 << 16)) {
      for (int round = 0; round < 60; round++) {
        long[] sides = {1 + random.nextInt(40), 1 + round % 9, 1 + random.nextInt(4)};
        boolean atEnd = random.nextInt(4) > 0;
        char order = random.nextInt(4) > 0 ? 'c' : 'f';
        INDArray a = mapped(forA, type, atEnd, order, sides[0], sides[1], sides[1]);
        INDArray b = mapped(forB, type, atEnd, order, sides);
        INDArray x = mapped(forX, type, atEnd, order, sides);
        a.assign(
            Nd4j.eye(sides[1])
                .castTo(type)
                .mul(2)
                .reshape(1, sides[1], sides[1])
                .broadcast(a.shape()));
        new FactorCall(Request.of(FactorRoutine.SOLVE), a, b.assign(round))
            .run(target().platform(), List.of(x.assign(-1)), null);
        assertThat(valuesOf(x)).containsOnly(round / 2.0);
      }
    }
  }

  @Test
  void bitsDoNotDependOnTheNumberOfThreads() {
    Random random = new Random(2);
    for (long[] batches : new long[][] {{4001, 4001}, {1, 4001}}) {
      INDArray a = Sample.dense(random, DataType.FLOAT, 1, batches[0], 5, 5).array();
      INDArray b = Sample.dense(random, DataType.FLOAT, 2, batches[1], 5, 3).array();
      FactorCall call = new FactorCall(Request.of(FactorRoutine.SOLVE), a, b);
      double[] expected = valuesOf(call.run(on(1), List.of(), null).get(0));
      assertThat(Arrays.mismatch(valuesOf(call.run(on(7), List.of(), null).get(0)), expected))
          .isEqualTo(-1);
    }
  }

  /** No processor keeps 92 MB of operands in cache. The result starts within a line. */
  @Test
  void aStreamedResultHasTheSameBitsAndKeepsItsSurroundings() {
    assumeTrue(engine != CpuEngine.JAVA);
    int period = 101;
    int count = 1161 * period;
    Random random = new Random(3);
    Supplier<Dense> definite = () -> Dense.identity(7).minus(Dense.random(random, 7, 7).times(0.1));
    INDArray few = Dense.stack(DataType.DOUBLE, Stream.generate(definite).limit(period).toList());
    INDArray expected = target().run(FactorRoutine.CHOLESKY, few).reshape(1, -1);
    try (INDArray a = Nd4j.create(DataType.DOUBLE, count / period, period * 49);
        INDArray all = Nd4j.create(DataType.DOUBLE, count * 49 + 2)) {
      a.addiRowVector(few.reshape(1, -1));
      INDArray l = all.get(NDArrayIndex.interval(1, count * 49 + 1));
      new FactorCall(Request.of(FactorRoutine.CHOLESKY), a.reshape(count, 7, 7))
          .run(on(10), List.of(l.reshape(count, 7, 7)), null);
      l.reshape(a.shape()).subiRowVector(expected);
      assertThat(all.norm1Number().doubleValue()).isZero();
    }
  }

  private CpuPlatform on(int threads) {
    return new CpuPlatform(new CpuDevice(engine, () -> threads));
  }

  private static INDArray mapped(
      MappedMemory memory, DataType type, boolean atEnd, char order, long... shape) {
    DataBuffer buffer = memory.buffer(type, shape[0] * shape[1] * shape[2], atEnd);
    return Nd4j.create(buffer, shape, Nd4j.getStrides(shape, order), 0, order);
  }
}
