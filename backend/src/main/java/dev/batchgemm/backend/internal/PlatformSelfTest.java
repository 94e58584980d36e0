package dev.batchgemm.backend.internal;


import dev.batchgemm.kernels.Op;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Item;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.arrays.Views;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import dev.batchgemm.ops.internal.gemm.ProductList;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.slf4j.LoggerFactory;

/**
 * Checks, once for each device, that a platform agrees with ND4J on addresses and on which copy of
 * an array is current. Its inputs come from the host and from an ND4J op, and its results go to
 * both. The values are small integers, so the right answer is exact.
 */
final class PlatformSelfTest {
  private static final int BATCH = 3;
  private static final int SIZE = 4;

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

  private void run() {
    INDArray a = Views.range(numbers(BATCH + 1, 7), 0, 1, BATCH + 1);
    INDArray b = numbers(BATCH, 5).addi(1);
    INDArray c = numbers(BATCH, 3);
    GemmOptions options = GemmOptions.DEFAULT.withOps(Op.N, Op.T);
    multiplier.multiply(a, b, c, options.withBeta(1));
    INDArray negated = c.neg();

    INDArray listed = Nd4j.create(DataType.FLOAT, SIZE, SIZE);
    ProductList list = new ProductList();
    list.add(
        Product.of(a.slice(0), b.slice(0), options), BatchArray.output("C", listed, Item.MATRIX));
    list.run(multiplier.platform());

    // Every second row and column: stock calls take such views, and no vendor library does.
    long[] stride = {SIZE * SIZE, 2 * SIZE, 2};
    INDArray gapped = Nd4j.create(b.data(), new long[] {BATCH, 2, 2}, stride, 0, 'c');
    INDArray squared = multiplier.multiply(gapped, gapped, null, GemmOptions.DEFAULT);
    // The first matrix is (1 3; 4 1).
    expect(squared.getDouble(0, 0, 0), 13);
    expect(squared.getDouble(0, 1, 0), 8);

    for (int at = 0; at < BATCH * SIZE * SIZE; at++) {
      int p = at / (SIZE * SIZE);
      int i = at / SIZE % SIZE;
      int j = at % SIZE;
      int sum = 0;
      for (int l = 0; l < SIZE; l++) {
        sum += (((p + 1) * SIZE + i) * SIZE + l) % 7 * (((p * SIZE + j) * SIZE + l) % 5 + 1);
      }
      expect(c.getDouble(p, i, j), sum + at % 3);
      expect(-negated.getDouble(p, i, j), sum + at % 3);
      if (p == 0) {
        expect(listed.getDouble(i, j), sum);
      }
    }
  }

  /** Returns matrices whose elements count up and wrap round. */
  private static INDArray numbers(int batch, int period) {
    float[] values = new float[batch * SIZE * SIZE];
    for (int i = 0; i < values.length; i++) {
      values[i] = i % period;
    }
    return Nd4j.createFromArray(values).reshape('c', batch, SIZE, SIZE);
  }

  private static void expect(double actual, int expected) {
    if (actual != expected) {
      throw new IllegalStateException("An entry is " + actual + "; expected " + expected);
    }
  }
}
