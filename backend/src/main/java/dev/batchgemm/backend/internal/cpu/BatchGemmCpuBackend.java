package dev.batchgemm.backend.internal.cpu;

import dev.batchgemm.backend.internal.DelegatingBackend;

/** ND4J's CPU backend with our executioner. */
public final class BatchGemmCpuBackend extends DelegatingBackend {
  /** Counted before ND4J loads OpenMP, which may pin this thread so that it counts only one. */
  static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  /** For {@link java.util.ServiceLoader}. */
  public BatchGemmCpuBackend() {
    super(
        "org.nd4j.linalg.cpu.nativecpu.CpuBackend",
        BatchGemmCpuBackend.class.getPackageName() + ".CpuExecutioner");
  }
}
