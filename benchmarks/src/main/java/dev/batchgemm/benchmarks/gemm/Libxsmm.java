package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.NativePeer;
import dev.batchgemm.benchmarks.report.Column;
import java.util.List;
import java.util.stream.Stream;

/**
 * LIBXSMM: its kernel is generated once, outside the timing, and called for each matrix under
 * OpenMP. It runs with and without prefetching the next matrices, and the faster counts.
 */
public final class Libxsmm {
  static final String NAME = "LIBXSMM";
  static final Column SPEED_UP = Column.speedUp(NAME);

  /** Against the variant without prefetching, which is what LIBXSMM's simplest call gives. */
  static final Column OVER_PLAIN = Column.speedUp(NAME + "/plain").named("× plain");

  private static final NativePeer LIBRARY =
      new NativePeer(
          Libxsmm.class,
          "libxsmm",
          "g++ and Debian's libxsmm-dev",
          List.of("-lxsmm", "-lxsmmnoblas"));

  private Libxsmm() {}

  /** Returns both variants for a plain, dense, real product. */
  public static List<Contender> contenders(Product p, int threads) {
    return Stream.of(false, true)
        .map(prefetch -> LIBRARY.ifBuilt(NAME, () -> variant(p, threads, prefetch)))
        .toList();
  }

  /** Returns our call and both variants. */
  static List<Contender> againstOurs(Product p) {
    return Stream.concat(Stream.of(Ours.batchMmul(p)), contenders(p, Threads.count()).stream())
        .toList();
  }

  private static Contender variant(Product p, int threads, boolean prefetch) {
    // Only a user's choice of AVX2 for us holds LIBXSMM back; else it takes its best.
    String about =
        start("avx2".equals(System.getProperty("batchgemm.cpu")) && Ours.engine().equals("avx2"));
    String name = NAME + (prefetch ? "/prefetch" : "/plain");
    Operands x = Operands.of(p);
    long bytes = p.type().bytes();
    // LIBXSMM is column-major, so it computes the transposed product with the operands swapped.
    long kernel = dispatch(bytes == 8, p.n(), p.m(), p.k(), prefetch);
    if (kernel == 0) {
      return Contender.absent(name, "it has no kernel for " + p);
    }
    long[] starts = Stream.of(x.b(), x.a(), x.c()).mapToLong(Pool::address).toArray();
    long[] steps = {bytes * p.k() * p.n(), bytes * p.m() * p.k(), bytes * p.m() * p.n()};
    return x.contender(name, () -> run(kernel, prefetch, starts, steps, p.batch(), threads))
        .describedAs(about);
  }

  private static native String start(boolean onlyAvx2);

  private static native long dispatch(boolean isDouble, int m, int n, int k, boolean prefetch);

  private static native void run(
      long kernel, boolean prefetch, long[] starts, long[] steps, long batch, int threads);
}
