package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.ElementType.HALF;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SPREAD;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** When kernels are compiled and dropped, and what happens when they are of no use. */
class KernelCacheTest {
  private final EmulatedGpu gpu = new EmulatedGpu();

  @Test
  void threadsThatRaceCompileOnce() {
    CudaDevice device = gpu.device();
    Phaser start = new Phaser(8);
    Runnable call =
        () -> {
          start.arriveAndAwaitAdvance();
          square(FLOAT, 9).check(device);
        };
    Stream.generate(() -> CompletableFuture.runAsync(call, task -> new Thread(task).start()))
        .limit(8)
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(gpu.compiled).hasSize(1);
    assertThat(gpu.allocations).isEmpty();
  }

  @Test
  void aKernelServesEveryBatchSize() {
    CudaDevice device = gpu.device();
    Stream.of(1, 2, 77).forEach(batch -> square(FLOAT, 3).batch(batch).check(device));
    assertThat(gpu.compiled).hasSize(1);
  }

  @Test
  void theLeastRecentlyUsedIsUnloaded() {
    CudaDevice device = CudaDevice.of(gpu, CudaSettings.DEFAULT, 2);
    Stream.of(1, 2, 1, 3, 1).forEach(size -> device.prepare(new Fill(size)));
    assertThat(gpu.compiled).containsExactly(source(1), source(2), source(3));
    assertThat(gpu.unloaded).containsExactly(source(2));
  }

  @Test
  void aKernelInUseIsNotUnloaded() {
    CudaDevice device = gpu.device();
    KernelCache cache = new KernelCache(gpu, 1);
    cache.use(new Fill(1), device, outer -> cache.use(new Fill(2), device, inner -> {}));
    assertThat(gpu.unloaded).isEmpty();
    cache.use(new Fill(3), device, kernel -> {});
    assertThat(gpu.unloaded).containsExactly(source(1), source(2));
  }

  @Test
  void aFailedCompilationWarnsOnceAndCublasTakesOver() {
    UncompilingGpu broken = new UncompilingGpu();
    CudaDevice device = broken.device();
    PrintStream errors = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log));
    try {
      assertThat(square(FLOAT, 4).check(device)).isEqualTo("cublas");
      assertThat(square(FLOAT, 4).check(device)).isEqualTo("cublas");
      assertThat(square(FLOAT, 5).terms(40).factors(2, 3).check(device)).isEqualTo("cublas");
    } finally {
      System.setErr(errors);
    }
    assertThat(log.toString()).containsOnlyOnce("cuBLAS takes its place").contains("no compiler");
    assertThat(broken.compiled).hasSize(2);
  }

  @Test
  void whatNeitherCanDoIsAnErrorThatNamesBothReasons() {
    CudaDevice device = new UncompilingGpu().device();
    assertThatThrownBy(() -> square(FLOAT, 4).forms(SPREAD, DENSE, DENSE).check(device))
        .hasMessageContainingAll("these strides", "no compiler");
    assertThatThrownBy(() -> square(HALF, 4).terms(2).check(device))
        .hasMessageContainingAll("a sum", "no compiler");
  }

  @Test
  void wantOfMemoryIsThrownAndNotHeldAgainstTheKernel() {
    AtomicBoolean full = new AtomicBoolean(true);
    EmulatedGpu tight =
        new EmulatedGpu() {
          @Override
          public long allocate(long bytes) {
            if (!compiled.isEmpty() && full.getAndSet(false)) {
              throw new CudaException("out of memory", true);
            }
            return super.allocate(bytes);
          }
        };
    CudaDevice device = tight.device();
    assertThatThrownBy(() -> square(FLOAT, 4).check(device)).hasMessage("out of memory");
    assertThat(tight.unloaded).hasSize(1);
    assertThat(square(FLOAT, 4).check(device)).isEqualTo("cuda");
  }

  private static KernelSource source(int value) {
    return new Fill(value).source();
  }

  private static final class UncompilingGpu extends EmulatedGpu {
    @Override
    public Kernel compile(KernelSource source) {
      compiled.add(source);
      throw new CudaException("no compiler", null);
    }
  }
}
