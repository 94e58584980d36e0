package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.GpuCases.numbers;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.backend.internal.cuda.CudaPlatform;
import dev.batchgemm.backend.internal.cuda.DeviceArrays;
import dev.batchgemm.backend.internal.cuda.Nd4jCudaArrays;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.custom.BatchMmul;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The real nd4j-cuda on one simulated GPU: the suite, what calls cost, and what the doubles catch.
 */
class OneGpuOnNd4jCuda implements GpuSuite, GroupedLayerOnGpuTests {
  private record Cost(long waits, long allocations) {
    /** Counts ND4J's own waits and allocations too, in the steady state. */
    static Cost of(Runnable call) {
      call.run();
      Cost before = new Cost(DriverDouble.waits(), DriverDouble.allocations());
      call.run();
      return new Cost(
          DriverDouble.waits() - before.waits, DriverDouble.allocations() - before.allocations);
    }
  }

  @BeforeAll
  static void start() throws IOException {
    Nd4jCudaHarness.start(1, false);
  }

  @Test
  void aProductWaitsOnceAndAllocatesOnlyItsResult() {
    for (int size : new int[] {3, 40}) {
      INDArray a = numbers(FLOAT, 4, size, size);
      INDArray shared = numbers(FLOAT, size, size).transpose();
      INDArray c = a.ulike();
      assertThat(Cost.of(() -> BatchGemm.batchMmul(a, a))).isEqualTo(new Cost(1, 1));
      assertThat(Cost.of(() -> Nd4j.matmul(a, a))).isEqualTo(new Cost(1, 1));
      assertThat(Cost.of(() -> BatchGemm.batchMmul(shared, a, c, GemmOptions.DEFAULT)))
          .isEqualTo(new Cost(1, 0));
    }
  }

  @Test
  void aLongSumWaitsOnceAndKeepsItsScratchMemory() {
    INDArray a = numbers(FLOAT, 100, 3, 3);
    INDArray sum = Nd4j.create(FLOAT, 3, 3);
    Product product = Product.of(a, a, GemmOptions.DEFAULT);
    assertThat(Cost.of(() -> Multiplier.active().storeSum(product, Scalar.ZERO, sum)))
        .isEqualTo(new Cost(1, 0));
  }

  @Test
  void aListWaitsOnceAndAllocatesOnlyItsResults() {
    INDArray[] a = {numbers(FLOAT, 3, 3), numbers(FLOAT, 3, 3), numbers(FLOAT, 40, 40)};
    assertThat(Cost.of(() -> Nd4j.exec(new BatchMmul(a, a, false, false))))
        .isEqualTo(new Cost(1, a.length));
    INDArray[] given = {a[0].ulike(), a[1].ulike(), a[2].ulike()};
    BatchMmul op = new BatchMmul(a, a, false, false);
    op.addOutputArgument(given);
    assertThat(Cost.of(() -> Nd4j.exec(op))).isEqualTo(new Cost(1, 0));
    assertThat(values(given[1])).isEqualTo(values(BatchGemm.batchMmul(a[1], a[1])));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPassOfAttentionWaitsAtMostFiveTimes(boolean backward) {
    INDArray[] inputs = LayersOnGpuTests.attentionInputs(6);
    assertThat(Cost.of(() -> LayersOnGpuTests.attend(inputs, backward)).waits).isBetween(1L, 5L);
  }

  @Test
  void fiftySequenceLengthsCostAttentionAtMostTwentyCompilations() {
    // After the self-tests, which are not attention's, a GPU with no kernels yet.
    LayersOnGpuTests.attend(LayersOnGpuTests.attentionInputs(1), false);
    CudaDevice used =
        CudaDevice.OPENED.put(0, CudaDevice.of(new HollowKernelGpuDouble(0), CudaSettings.DEFAULT));
    int before = DriverDouble.COMPILED.get();
    try {
      for (int steps = 1; steps <= 50; steps++) {
        INDArray[] inputs = LayersOnGpuTests.attentionInputs(steps);
        LayersOnGpuTests.attend(inputs, false);
        LayersOnGpuTests.attend(inputs, true);
      }
      assertThat(CudaDevice.open(0).hasDefects()).isFalse();
    } finally {
      CudaDevice.OPENED.put(0, used);
    }
    assertThat(DriverDouble.COMPILED.get() - before).isBetween(1, 20);
  }

  @Test
  void theDoublesCatchAMissingSynchronisation() {
    AtomicBoolean waits = new AtomicBoolean(true);
    Gpu gpu =
        new DriverDouble.EmulatingGpu(0) {
          @Override
          public void synchronize(long stream) {
            if (waits.get()) {
              super.synchronize(stream);
            }
          }
        };
    CudaDevice device = CudaDevice.of(gpu, CudaSettings.DEFAULT);
    Multiplier multiplier =
        new Multiplier(new CudaPlatform(new Nd4jCudaArrays(), ordinal -> device));
    INDArray ones = Nd4j.ones(FLOAT, 2, 3, 3);
    INDArray c = ones.like();
    INDArray seen = ones.like();
    try (GpuThread reader = new GpuThread(0)) {
      Supplier<double[]> addAndRead =
          () -> {
            multiplier.multiply(ones, ones, c, GemmOptions.DEFAULT.withBeta(1));
            return values(reader.get(() -> seen.assign(c)));
          };
      assertThat(addAndRead.get()).containsOnly(3);
      assertThat(addAndRead.get()).containsOnly(6);
      waits.set(false);
      assertThat(addAndRead.get())
          .as("what another thread finds, which should be 9")
          .containsOnly(6);
    }
  }

  /**
   * Without the first, the host's copy of a result is stale; without the second, an input's on the
   * GPU.
   */
  @ParameterizedTest
  @ValueSource(strings = {"register", "prepare"})
  void theDoublesCatchAStaleCopyAndOurCallsThenRefuse(String skipped) {
    DeviceArrays real = new Nd4jCudaArrays();
    DeviceArrays forgetful =
        (DeviceArrays)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {DeviceArrays.class},
                (proxy, method, arguments) ->
                    method.getName().equals(skipped) ? null : method.invoke(real, arguments));
    Multiplier multiplier = new Multiplier(new CudaPlatform(forgetful, CudaDevice::open));
    INDArray ones = Nd4j.ones(FLOAT, 2, 3, 3);
    assertThatThrownBy(() -> multiplier.multiply(ones, ones, null, GemmOptions.DEFAULT))
        .hasMessageContainingAll("GPU 0", "failed its self-test", "an entry of a product");
  }
}
