package dev.batchgemm.benchmarks.factor;

import static dev.batchgemm.benchmarks.factor.Systems.address;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.peers.Mkl;
import dev.batchgemm.benchmarks.peers.NativePeer;
import java.util.Optional;

/** MKL's batched solvers. They time themselves, to leave out the copies of what they overwrite. */
final class MklSolvers {
  private double seconds;
  private int calls;

  private MklSolvers() {}

  static Contender contender(Systems s) {
    Contender loaded = Mkl.contender("MKL_Get_Max_Threads");
    if (loaded.call() == null) {
      return loaded;
    }
    Optional<String> fault = NativePeer.load(MklSolvers.class, "mkl_solvers", "-ldl");
    if (fault.isPresent()) {
      return Contender.absent(Mkl.NAME, fault.get());
    }
    MklSolvers timer = new MklSolvers();
    return s.checked(
        new Contender(
            Mkl.NAME,
            () -> timer.run(s),
            Runnable::run,
            loaded.setting(),
            loaded.about(),
            timer::mean));
  }

  @SuppressWarnings("EnumOrdinal")
  private void run(Systems s) {
    int work = s.work().ordinal();
    seconds +=
        run(
            work,
            s.isDouble(),
            s.size(),
            address(s.a()),
            address(s.b()),
            address(s.x()),
            s.batch());
    calls++;
  }

  private static native double run(
      int work, boolean isDouble, int n, long a, long b, long x, int count);

  private double mean() {
    double mean = seconds / calls;
    seconds = 0;
    calls = 0;
    return mean;
  }
}
