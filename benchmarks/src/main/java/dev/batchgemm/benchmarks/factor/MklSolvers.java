package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.benchmarks.harness.Pool.address;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.peers.Mkl;
import dev.batchgemm.benchmarks.peers.NativePeer;
import java.util.List;
import java.util.function.DoubleSupplier;

/** MKL's batched solvers. They time themselves, to leave out the copies of what they overwrite. */
final class MklSolvers {
  private static final NativePeer LIBRARY =
      new NativePeer(MklSolvers.class, "mkl_solvers", "g++", List.of("-ldl"));

  private MklSolvers() {}

  @SuppressWarnings("EnumOrdinal")
  static Contender contender(Systems s) {
    Contender loaded = Mkl.contender("MKL_Get_Max_Threads");
    if (loaded.call() == null) {
      return loaded;
    }
    long a = address(s.a());
    long b = address(s.b());
    long x = address(s.x());
    DoubleSupplier call = () -> run(s.work().ordinal(), s.isDouble(), s.size(), a, b, x, s.batch());
    return LIBRARY.ifBuilt(
        Mkl.NAME, () -> s.checked(Contender.selfTimed(Mkl.NAME, call)).describedAs(loaded.about()));
  }

  private static native double run(
      int work, boolean isDouble, int n, long a, long b, long x, int count);
}
