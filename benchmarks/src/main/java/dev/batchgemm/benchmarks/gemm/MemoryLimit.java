package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.NativePeer;
import dev.batchgemm.benchmarks.report.Column;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataBuffer;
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

  private MemoryLimit() {}

  /** Returns a contender's speed as a share of the limit. */
  public static Column share(String contender) {
    return Column.ratio(contender, NAME, contender);
  }

  /** Returns the variants for a dense product of square matrices. */
  static List<Contender> contenders(Operands x) {
    Stream<Contender> variants =
        Stream.of(false, true)
            .flatMap(stream -> IntStream.of(PREFETCH_BYTES).mapToObj(n -> variant(x, stream, n)));
    return variants.map(MemoryLimit::ifBuilt).toList();
  }

  /** Returns a contender that, after each call, reads all of C as fast as one thread can. */
  static Contender thenReading(Contender contender, Operands x) {
    long c = Operands.address(x.c());
    long bytes = x.c().length() * x.c().dataType().width();
    return ifBuilt(contender.followedBy(() -> read(c, bytes)));
  }

  private static Contender ifBuilt(Contender contender) {
    return NativePeer.load(MemoryLimit.class, "limit")
        .map(
            fault -> Contender.absent(contender.name(), "it needs g++ with OpenMP (" + fault + ")"))
        .orElse(contender);
  }

  private static Contender variant(Operands x, boolean stream, int ahead) {
    boolean isDouble = x.c().dataType() == DataType.DOUBLE;
    long[] at = Stream.of(x.a(), x.b(), x.c()).mapToLong(Operands::address).toArray();
    long count = x.c().length();
    int threads = Threads.count();
    String name = NAME + (stream ? "/streaming" : "/plain") + (ahead > 0 ? " +" + ahead : "");
    return Contender.of(
            name, () -> add(isDouble, at[0], at[1], at[2], count, stream, ahead, threads))
        .checkedBy(call -> checkSum(x, call));
  }

  private static void checkSum(Operands x, Runnable call) {
    DataBuffer c = x.c().data();
    long[] sample = LongStream.rangeClosed(0, 8).map(i -> (x.c().length() - 1) * i / 8).toArray();
    LongStream.of(sample).forEach(i -> c.put(i, Double.NaN));
    call.run();
    for (long i : sample) {
      double expected = x.a().data().getDouble(i) + x.b().data().getDouble(i);
      if (!(Math.abs(c.getDouble(i) - expected) < 1e-6)) {
        throw new IllegalStateException(
            "entry %d is %s; expected %s".formatted(i, c.getDouble(i), expected));
      }
    }
  }

  private static native void add(
      boolean isDouble, long a, long b, long c, long count, boolean stream, int ahead, int threads);

  private static native long read(long address, long bytes);
}
