package dev.batchgemm.kernels.internal.einsum.cpu;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import dev.batchgemm.kernels.internal.einsum.EntrywiseProblem;

/** Hands a problem to the C++ kernels, as the record of {@code einsum/entrywise.h}. */
final class NativeEntrywise {
  static final NativeRoutine ROUTINE = new NativeRoutine("entrywise");

  private static final int FROM = ROUTINE.field("from");
  private static final int TO = ROUTINE.field("to");
  private static final int INPUTS = ROUTINE.field("inputs");
  private static final int CONSTANT = ROUTINE.field("constant");
  private static final int A = ROUTINE.field("a");
  private static final int B = ROUTINE.field("b");
  private static final int C = ROUTINE.field("c");
  private static final int RANK = ROUTINE.field("rank");

  private NativeEntrywise() {}

  static void run(CpuDevice device, EntrywiseProblem p) {
    double bytes = (double) Axis.count(p.axes()) * (p.from().bytes() * p.inputs() + p.to().bytes());
    ROUTINE.run(record(device, NativeRoutine.threads(device, bytes, 0), p));
  }

  /** Returns where a record has the addresses of A, B and C. */
  static int[] addressWords() {
    return new int[] {A, B, C};
  }

  static long[] record(CpuDevice device, int threads, EntrywiseProblem p) {
    long[] record = ROUTINE.record(device, threads, p.axes());
    record[FROM] = NativeRoutine.code(p.from());
    record[TO] = NativeRoutine.code(p.to());
    record[INPUTS] = p.inputs();
    record[CONSTANT] = Double.doubleToRawLongBits(p.constant());
    record[A] = p.a();
    record[B] = p.b();
    record[C] = p.c();
    record[RANK] = p.axes().size();
    return record;
  }
}
