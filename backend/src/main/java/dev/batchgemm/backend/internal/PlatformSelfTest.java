package dev.batchgemm.backend.internal;

import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.arrays.Views;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.slf4j.LoggerFactory;

/**
 * Checks, once for each device, that our own kernels work there, so that any stock call can be
 * taken over. A vendor's library that stands in for them does not take every view.
 */
final class PlatformSelfTest {
  private final Multiplier multiplier;
  private final Map<Integer, Boolean> verdicts = new ConcurrentHashMap<>();

  PlatformSelfTest(Platform platform) {
    this.multiplier = new Multiplier(platform);
  }

  boolean passesOnThisDevice() {
    return verdicts.computeIfAbsent(
        Nd4j.getAffinityManager().getDeviceForCurrentThread(), this::passes);
  }

  private boolean passes(int device) {
    MemoryWorkspace outside = Nd4j.getMemoryManager().scopeOutOfWorkspaces();
    try (outside) {
      run();
      return true;
    } catch (RuntimeException | LinkageError e) {
      LoggerFactory.getLogger(PlatformSelfTest.class)
          .warn(
              "BatchGemm's self-test failed on device {}, so ND4J's own calls are left alone there",
              device,
              e);
      return false;
    }
  }

  /** Squares every second row and column of a matrix, which is (1 3; 4 2). */
  private void run() {
    INDArray all = Nd4j.createFromArray(1f, 0f, 3f, 0f, 0f, 0f, 0f, 0f, 4f, 0f, 2f);
    INDArray gapped = Views.of(all, 0, new long[] {2, 2}, new long[] {8, 2});
    float[][] square =
        multiplier.multiply(gapped, gapped, null, GemmOptions.DEFAULT).toFloatMatrix();
    if (!Arrays.deepEquals(square, new float[][] {{13, 9}, {12, 16}})) {
      throw new IllegalStateException("A square is wrong: " + Arrays.deepToString(square));
    }
  }
}
