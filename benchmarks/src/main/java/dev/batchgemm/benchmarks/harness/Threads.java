package dev.batchgemm.benchmarks.harness;

import org.nd4j.linalg.factory.Environment;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.nativeblas.NativeOpsHolder;

/** ND4J's thread setting, which BatchGemm obeys and every peer is given. */
public final class Threads {
  private Threads() {}

  /** Returns the present setting. */
  public static int count() {
    int openMp = NativeOpsHolder.getInstance().getDeviceNativeOps().ompGetMaxThreads();
    return Math.min(openMp, Nd4j.getEnvironment().maxMasterThreads());
  }

  /** Returns the setting of this many threads. */
  public static Contender.Setting limitedTo(int threads) {
    return () -> {
      Environment environment = Nd4j.getEnvironment();
      int before = environment.maxMasterThreads();
      environment.setMaxMasterThreads(threads);
      return () -> environment.setMaxMasterThreads(before);
    };
  }
}
