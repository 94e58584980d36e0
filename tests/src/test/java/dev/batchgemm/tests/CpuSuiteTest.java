package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.batchgemm.backend.internal.cpu.CpuPlatform;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.gemm.cpu.CpuGemm;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import dev.batchgemm.tests.suite.Engines;
import dev.batchgemm.tests.suite.Gemm;
import dev.batchgemm.tests.suite.Gemm.Batches;
import dev.batchgemm.tests.suite.Gemm.Kind;
import dev.batchgemm.tests.suite.OpSuite;
import dev.batchgemm.tests.suite.Sample;
import dev.batchgemm.tests.suite.Target;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The suite on every CPU engine that runs here, and what only the CPU has: threads and caches. */
@ParameterizedClass
@MethodSource("engines")
record CpuSuiteTest(CpuEngine engine) implements OpSuite, HostMemoryTests {

  /** Operands of so many bytes in all come from memory, for which the kernels have own paths. */
  private static final long BEYOND_CACHE = 80 << 20;

  static List<CpuEngine> engines() {
    return Engines.underTest();
  }

  @Override
  public Target target() {
    boolean java = engine == CpuEngine.JAVA;
    CpuDevice device = new CpuDevice(engine, () -> 2);
    return new Target(
        engine.label(),
        new CpuPlatform(device),
        Set.of(engine.label()),
        Set.of(CpuGemm.usesOpenBlas(device) ? "openblas" : engine.label()),
        1,
        java ? 60_000 : Long.MAX_VALUE);
  }

  @Test
  void bitsDoNotDependOnTheNumberOfThreads() {
    Random random = new Random(1);
    for (int round = 0; round < 12; round++) {
      long[] size = random.longs(3, 1, round % 3 == 0 ? 5 : 17).toArray();
      long[] all = {Math.min(target().maxElements(), 200_000) / (size[0] + size[1]) / size[2] + 7};
      Batches batches = new Batches(all, all, round % 2 == 0 ? all : new long[0]);
      Gemm gemm = Kind.any(random).dense(random, batches, size[0], size[1], size[2]);
      Product product = Product.of(gemm.a().array(), gemm.b().array(), gemm.options());
      double[] expected = null;
      for (int threads : new int[] {1, 2, 3, 7}) {
        new Multiplier(new CpuPlatform(new CpuDevice(engine, () -> threads)))
            .storeSum(product, Scalar.ZERO, gemm.c().array());
        double[] actual = gemm.c().values();
        expected = expected == null ? actual : expected;
        assertThat(Arrays.mismatch(actual, expected)).as("%s on %d", gemm, threads).isEqualTo(-1);
      }
    }
  }

  /** Repeats a small checked batch, so that the large result must repeat its bits. */
  @Test
  void resultsTooLargeForTheCacheHaveTheSameBitsAndKeepToTheirView() {
    assumeFalse(engine == CpuEngine.JAVA, "plain loops know no cache");
    Random random = new Random(2);
    long[][] sizes = {{1, 1, 1}, {3, 3, 3}, {4, 4, 4}, {5, 7, 2}, {16, 16, 16}, {13, 1, 2}};
    ElementType[] types = ElementType.values();
    for (int round = 0; round < 2 * sizes.length; round++) {
      long[] size = sizes[round % sizes.length];
      Kind kind =
          Kind.plain(round < sizes.length ? ElementType.FLOAT : types[(round + 1) % types.length]);
      Gemm small = kind.dense(random, Batches.of(1009), size[0], size[1], size[2]);
      small.checkAsItIs(target());
      long entries = size[0] * size[1] + (size[0] + size[1]) * size[2];
      checkRepeated(
          small,
          (int) (BEYOND_CACHE / (1009 * entries * kind.type().bytes())),
          1 + random.nextInt(15));
    }
  }

  private void checkRepeated(Gemm small, int repeats, int offset) {
    GemmOptions options = small.options();
    Sample a = repeated(small.a(), repeats, 0);
    Sample b = repeated(small.b(), repeats, 0);
    Sample expected = repeated(small.c(), repeats, offset);
    try (INDArray left = a.buffer();
        INDArray right = b.buffer();
        INDArray wanted = expected.buffer();
        INDArray actual = zeros(wanted.dataType(), wanted.length())) {
      Sample c = new Sample(actual, expected.shape(), expected.stride(), offset);
      target().multiplier().multiply(a.array(), b.array(), c.array(), options);
      assertThat(bytes(actual).mismatch(bytes(wanted))).as("%s", c).isEqualTo(-1);
    }
  }

  private INDArray zeros(DataType type, long length) {
    INDArray array = target().platform().allocate(type, new long[] {length}, 'c');
    Pointer.memset(array.data().addressPointer(), 0, length * type.width());
    return array;
  }

  private Sample repeated(Sample small, int repeats, int offset) {
    INDArray once = small.array();
    INDArray buffer = zeros(once.dataType(), once.length() * repeats + offset + 64);
    ByteBuffer all = bytes(buffer).position(offset * once.dataType().width());
    ByteBuffer pattern = bytes(once);
    for (int i = 0; i < repeats; i++) {
      all.put(pattern.rewind());
    }
    long[] shape = small.shape().clone();
    shape[0] *= repeats;
    return new Sample(buffer, shape, small.stride(), offset);
  }

  private static ByteBuffer bytes(INDArray dense) {
    long length = dense.length() * dense.dataType().width();
    return new BytePointer(dense.data().addressPointer()).capacity(length).asByteBuffer();
  }
}
