package dev.batchgemm.kernels.internal.einsum.cpu;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.einsum.EntrywiseProblem;

/** The reference for a step without a sum: a plain loop on one thread. */
public final class JavaEntrywise {
  private JavaEntrywise() {}

  /** Computes a problem in the host's memory. */
  public static void run(EntrywiseProblem p) {
    int bytes = p.from().bytes();
    Axis.walk(
        p.axes(),
        C + 1,
        at -> {
          double value =
              p.inputs() > 0 ? HostMemory.read(p.from(), p.a() + at[A] * bytes) : p.constant();
          if (p.inputs() > 1) {
            value *= HostMemory.read(p.from(), p.b() + at[B] * bytes);
          }
          HostMemory.write(p.to(), p.c() + at[C] * p.to().bytes(), value);
        });
  }
}
