package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.benchmarks.factor.Systems.address;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.NativePeer;

/** Eigen's solvers with fixed sizes, for each matrix under OpenMP. */
final class EigenSolvers {
  static final String NAME = "Eigen";

  /** A sample, as each size takes some ten seconds to compile. */
  static final int[] SIZES = {2, 3, 4, 6, 8, 11, 16};

  private EigenSolvers() {}

  @SuppressWarnings("EnumOrdinal")
  static Contender contender(Systems s) {
    long a = address(s.a());
    long b = address(s.b());
    long x = address(s.x());
    Runnable call =
        () -> run(s.work().ordinal(), s.isDouble(), s.size(), a, b, x, s.batch(), Threads.count());
    return NativePeer.load(EigenSolvers.class, "eigen", "-isystem/usr/include/eigen3", "-w")
        .map("it needs g++ and Debian's libeigen3-dev (%s)"::formatted)
        .map(reason -> Contender.absent(NAME, reason))
        .orElseGet(() -> s.checked(Contender.of(NAME, call)));
  }

  private static native void run(
      int work, boolean isDouble, int n, long a, long b, long x, long count, int threads);
}
