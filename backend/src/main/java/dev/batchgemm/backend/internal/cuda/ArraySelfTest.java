package dev.batchgemm.backend.internal.cuda;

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
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * Checks, once for each GPU, that we agree with ND4J on addresses and on which copy of an array is
 * current. Its inputs come from the host and from an ND4J op, and its results go to both. The
 * values are small integers, so the right answer is exact.
 */
final class ArraySelfTest {
  private static final int BATCH = 3;
  private static final int SIZE = 4;

  /**
   * By GPU: what was wrong, if anything. A test that throws is run again, as memory may be back.
   */
  private final Map<Integer, Optional<String>> faults = new ConcurrentHashMap<>();

  /** Throws unless the calling thread's GPU passes. The platform must not test itself. */
  void require(int ordinal, Supplier<Platform> untested) {
    Optional<String> fault =
        faults.computeIfAbsent(
            ordinal,
            key -> {
              MemoryWorkspace outside = Nd4j.getMemoryManager().scopeOutOfWorkspaces();
              try (outside) {
                return fault(new Multiplier(untested.get()));
              }
            });
    if (fault.isPresent()) {
      throw new IllegalStateException(
          "BatchGemm computes nothing on GPU %d, which has failed its self-test: %s. Use another GPU or nd4j-native, and please report this"
              .formatted(ordinal, fault.get()));
    }
  }

  private static Optional<String> fault(Multiplier multiplier) {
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

    for (int at = 0; at < BATCH * SIZE * SIZE; at++) {
      int p = at / (SIZE * SIZE);
      int i = at / SIZE % SIZE;
      int j = at % SIZE;
      int sum = 0;
      for (int l = 0; l < SIZE; l++) {
        sum += (((p + 1) * SIZE + i) * SIZE + l) % 7 * (((p * SIZE + j) * SIZE + l) % 5 + 1);
      }
      double[] found = {
        c.getDouble(p, i, j) - at % 3,
        -negated.getDouble(p, i, j) - at % 3,
        p == 0 ? listed.getDouble(i, j) : sum
      };
      for (double entry : found) {
        if (entry != sum) {
          return Optional.of("an entry of a product is " + entry + " and not " + sum);
        }
      }
    }
    return Optional.empty();
  }

  /** Returns matrices whose elements count up and wrap round, in the host's copy only. */
  private static INDArray numbers(int batch, int period) {
    INDArray numbers = Nd4j.create(DataType.FLOAT, batch, SIZE, SIZE);
    for (long i = 0; i < numbers.length(); i++) {
      numbers.data().put(i, (float) (i % period));
    }
    return numbers;
  }
}
