package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.benchmarks.harness.Pool.address;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.NativePeer;
import java.util.List;

/** Eigen's solvers with fixed sizes, for each matrix under OpenMP. */
final class EigenSolvers {
  static final String NAME = "Eigen";

  /** A sample, as each size takes some ten seconds to compile. */
  static final int[] SIZES = {2, 3, 4, 6, 8, 11, 16};

  private EigenSolvers() {}

  /** Returns the library of a source that includes Eigen. */
  static NativePeer library(String name) {
    List<String> flags = List.of("-isystem/usr/include/eigen3", "-w");
    return new NativePeer(EigenSolvers.class, name, "g++ and Debian's libeigen3-dev", flags);
  }

  @SuppressWarnings("EnumOrdinal")
  static Contender contender(Systems s) {
    long a = address(s.a());
    long b = address(s.b());
    long x = address(s.x());
    Runnable call =
        () -> run(s.work().ordinal(), s.isDouble(), s.size(), a, b, x, s.batch(), Threads.count());
    return library("eigen").ifBuilt(NAME, () -> s.checked(Contender.of(NAME, call)));
  }

  private static native void run(
      int work, boolean isDouble, int n, long a, long b, long x, long count, int threads);
}
