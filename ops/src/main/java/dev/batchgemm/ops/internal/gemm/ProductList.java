package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.ops.internal.arrays.BatchArray;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Products of single real matrices that lie anywhere, run through arrays of pointers. */
public final class ProductList {
  private final Map<GemmProblem, List<Entry>> groups = new LinkedHashMap<>();
  private final List<INDArray> read = new ArrayList<>();
  private final List<INDArray> written = new ArrayList<>();

  /** Adds a product of arrays of rank 2. Its result must overlap no other array of the list. */
  public void add(Product product, BatchArray c) {
    product.checkMatches(c);
    BatchArray a = product.a();
    BatchArray b = product.b();
    ElementType type = a.type();
    // Products share a call if they are the same problem but for their addresses.
    GemmProblem kind =
        new GemmProblem(
            type,
            c.layout().rows(),
            c.layout().columns(),
            a.layout().columns(),
            1,
            1,
            product.alpha(),
            a.layout().operand(0, 0, 0),
            b.layout().operand(0, 0, 0),
            Scalar.ZERO,
            c.layout().operand(0, 0, 0));
    if (!kind.isEmpty()) {
      groups.computeIfAbsent(kind, key -> new ArrayList<>()).add(new Entry(a, b, c));
      read.add(a.array());
      read.add(b.array());
      written.add(c.array());
    }
  }

  /** Computes every product, with one call for each size and layout. */
  public void run(Platform platform) {
    Multiplier multiplier = new Multiplier(platform);
    try (Platform.Access access = platform.access(read, written)) {
      groups.forEach(
          (kind, entries) ->
              multiplier
                  .plan(
                      new GemmProblem(
                          kind.type(),
                          kind.m(),
                          kind.n(),
                          kind.k(),
                          entries.size(),
                          1,
                          kind.alpha(),
                          listed(kind.a(), access.upload(addresses(platform, entries, Entry::a))),
                          listed(kind.b(), access.upload(addresses(platform, entries, Entry::b))),
                          kind.beta(),
                          listed(kind.c(), access.upload(addresses(platform, entries, Entry::c)))))
                  .run());
    }
  }

  private static long[] addresses(
      Platform platform, List<Entry> entries, Function<Entry, BatchArray> operand) {
    return entries.stream().map(operand).mapToLong(x -> x.address(platform)).toArray();
  }

  private static Operand listed(Operand matrix, long list) {
    return new Operand(list, matrix.rowStride(), matrix.columnStride(), 0, 0, false, true);
  }

  private record Entry(BatchArray a, BatchArray b, BatchArray c) {}
}
