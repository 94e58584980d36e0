package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.EntryCheck;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.NativePeer;
import dev.batchgemm.benchmarks.report.Column;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;

/**
 * The time of {@code c = a + b} over a product's bytes: the best of plain and streaming stores,
 * each with and without prefetching.
 */
public final class MemoryLimit {
  /** The name under which reports find its time. */
  public static final String NAME = "limit";

  /** Our speed as a share of the limit. */
  public static final Column SHARE = share(Column.OURS).named("of limit");

  /** How far ahead the variants prefetch. Which is best differs between L3 and memory. */
  private static final int[] PREFETCH_BYTES = {0, 1024, 3072};

  private static final NativePeer LIBRARY =
      new NativePeer(MemoryLimit.class, "limit", "g++ with OpenMP", List.of());

  private MemoryLimit() {}

  /** Returns a contender's speed as a share of the limit. */
  public static Column share(String contender) {
    return Column.ratio(contender, NAME, contender);
  }

  /** Returns the variants for a dense product of square matrices. */
  static List<Contender> contenders(Product p) {
    Operands x = Operands.of(p);
    return Stream.of(false, true)
        .flatMap(stream -> IntStream.of(PREFETCH_BYTES).mapToObj(n -> variant(x, stream, n)))
        .toList();
  }

  /** Returns a contender that, after each call, reads all of C as fast as one thread can. */
  static Contender thenReading(Contender contender, Product p) {
    long c = Pool.address(Operands.of(p).c());
    long bytes = (long) p.batch() * p.m() * p.n() * p.type().bytes();
    return LIBRARY.ifBuilt(contender.name(), () -> contender.followedBy(() -> read(c, bytes)));
  }

  private static Contender variant(Operands x, boolean stream, int ahead) {
    boolean isDouble = x.c().dataType() == DataType.DOUBLE;
    long[] at = Stream.of(x.a(), x.b(), x.c()).mapToLong(Pool::address).toArray();
    long count = x.c().length();
    int threads = Threads.count();
    String name = NAME + (stream ? "/streaming" : "/plain") + (ahead > 0 ? " +" + ahead : "");
    Runnable call = () -> add(isDouble, at[0], at[1], at[2], count, stream, ahead, threads);
    EntryCheck sum =
        new EntryCheck(i -> x.a().data().getDouble(i) + x.b().data().getDouble(i), 3e-7);
    return LIBRARY.ifBuilt(name, () -> Contender.of(name, call).checkedBy(sum.of(x.c())));
  }

  private static native void add(
      boolean isDouble, long a, long b, long c, long count, boolean stream, int ahead, int threads);

  private static native long read(long address, long bytes);
}
