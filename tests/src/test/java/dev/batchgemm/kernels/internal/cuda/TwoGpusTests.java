package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.GpuCases.numbers;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.backend.internal.cuda.Nd4jCudaArrays;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Item;
import dev.batchgemm.ops.internal.arrays.Views;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.custom.BatchMmul;
import org.nd4j.linalg.factory.Nd4j;

/** Arrays that lie on another GPU than the caller's. */
interface TwoGpusTests {
  private static List<Long> whereabouts(INDArray array) {
    return List.of(
        (long) Nd4j.getAffinityManager().getDeviceForArray(array),
        new Nd4jCudaArrays().address(array));
  }

  @Test
  default void twoThreadsShareAnOperandAndItStaysWhereItIs() {
    INDArray shared = numbers(FLOAT, 4, 3, 3);
    double[] expected = values(BatchGemm.batchMmul(shared, shared));
    List<Long> home = whereabouts(shared);
    Supplier<Long> wrong =
        () ->
            LongStream.range(0, 1000)
                .filter(i -> !Arrays.equals(values(BatchGemm.batchMmul(shared, shared)), expected))
                .count();
    try (GpuThread first = new GpuThread(0);
        GpuThread second = new GpuThread(1)) {
      CompletableFuture<Long> running = first.start(wrong);
      assertThat(second.get(wrong) + running.join()).isZero();
    }
    assertThat(whereabouts(shared)).isEqualTo(home);
  }

  @Test
  default void noKindOfCallMovesAnInput() {
    INDArray a = numbers(FLOAT, 4, 5, 5);
    INDArray gapped = Views.of(a, 1, new long[] {3, 2, 2}, new long[] {25, 10, 2});
    INDArray large = numbers(FLOAT, 2, 40, 40);
    INDArray[] attention = LayersOnGpuTests.attentionInputs(6);
    INDArray[] list = {a.slice(0), a.slice(3), numbers(FLOAT, 5, 5)};
    List<Supplier<INDArray>> calls =
        List.of(
            () -> BatchGemm.batchMmul(gapped, gapped),
            () -> Nd4j.matmul(large, large),
            () -> Nd4j.exec(new BatchMmul(list, list, false, true))[1],
            () ->
                Copies.packed(ActiveBackend.platform(), BatchArray.input("A", gapped, Item.MATRIX))
                    .array(),
            () -> LayersOnGpuTests.attend(attention, false)[0],
            () -> LayersOnGpuTests.attend(attention, true)[3]);
    Supplier<List<List<Long>>> places =
        () ->
            Stream.of(attention, list, new INDArray[] {large})
                .flatMap(Stream::of)
                .map(TwoGpusTests::whereabouts)
                .toList();
    List<List<Long>> before = places.get();
    try (GpuThread other = new GpuThread(0)) {
      for (Supplier<INDArray> call : calls) {
        assertThat(other.get(() -> values(call.get()))).isEqualTo(values(call.get()));
        assertThat(places.get()).isEqualTo(before);
      }
    }
  }

  @Test
  default void twoGpusFillTheHalvesOfOneResultThatIsAlsoTheirInput() {
    INDArray c = numbers(FLOAT, 6, 3, 3);
    double[] expected = values(BatchGemm.batchMmul(c, c).add(c));
    List<Long> home = whereabouts(c);
    for (int gpu = 0; gpu < 2; gpu++) {
      INDArray half = Views.range(c, 0, 3 * gpu, 3 * gpu + 3);
      try (GpuThread thread = new GpuThread(gpu)) {
        thread.get(() -> BatchGemm.batchMmul(half, half, half, GemmOptions.DEFAULT.withBeta(1)));
      }
    }
    assertThat(values(c)).isEqualTo(expected);
    assertThat(whereabouts(c)).isEqualTo(home);
  }

  @Test
  default void aResultWithGapsOnAnotherGpuNeedsPeerAccess() {
    INDArray ones = Nd4j.ones(FLOAT, 2, 2, 2);
    INDArray all = Nd4j.zeros(FLOAT, 16);
    INDArray c = Views.of(all, 0, new long[] {2, 2, 2}, new long[] {8, 4, 2});
    try (GpuThread other = new GpuThread(0)) {
      Runnable call =
          () -> other.get(() -> BatchGemm.batchMmul(ones, ones, c, GemmOptions.DEFAULT));
      if (Nd4j.getAffinityManager().isCrossDeviceAccessSupported()) {
        call.run();
        assertThat(values(c)).containsOnly(2);
        assertThat(Arrays.stream(values(all)).sum()).isEqualTo(16);
      } else {
        assertThatThrownBy(call::run).hasMessageContainingAll("no peer access", "Make the call on");
        assertThat(values(all)).containsOnly(0);
      }
    }
  }
}
