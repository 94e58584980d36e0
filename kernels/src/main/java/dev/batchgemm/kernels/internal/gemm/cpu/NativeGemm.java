package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cpu.AddressList;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.NativeKernels;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;

/** Hands a problem to the C++ kernels, as the words of {@code problem.h}. */
public final class NativeGemm {
  private static final long BYTES_PER_THREAD = NativeKernels.bytesPerThread();
  private static final long FLOPS_PER_BYTE = NativeKernels.flopsPerByte();

  private static final int OPERANDS_AT = 12;
  private static final int OPERAND_WORDS = 7;

  private NativeGemm() {}

  static void run(CpuDevice device, GemmProblem problem) {
    if (!NativeKernels.run(encode(device, problem))) {
      throw new OutOfMemoryError("No native memory for this thread's working buffers (4 MB)");
    }
  }

  static String describe(CpuDevice device, GemmProblem problem) {
    int threads = threads(device, problem);
    String kernel =
        problem.onlyScales() ? "C is only scaled" : NativeKernels.describe(encode(device, problem));
    return kernel + (threads == 1 ? ", 1 thread" : ", up to " + threads + " threads");
  }

  @SuppressWarnings("EnumOrdinal")
  public static AddressList scan(CpuDevice device, long list, long count) {
    long[] found = new long[4];
    int threads = threads(device, (double) count * Long.BYTES);
    NativeKernels.scanAddresses(device.engine().ordinal(), list, count, threads, found);
    return new AddressList(list, count, found[0], found[1], found[2], found[3]);
  }

  private static int threads(CpuDevice device, GemmProblem p) {
    double flops =
        (p.type().isComplex() ? 8.0 : 2.0) * p.m() * p.n() * p.k() * p.terms() * p.batch();
    return threads(device, Math.max(bytes(p), flops / FLOPS_PER_BYTE));
  }

  private static int threads(CpuDevice device, double bytes) {
    double useful = bytes / BYTES_PER_THREAD;
    return useful < 2 ? 1 : (int) Math.max(1, Math.min(useful, device.threads().getAsInt()));
  }

  private static double bytes(GemmProblem p) {
    double inputs =
        (double) p.a().matrices(p.batch()) * p.m() + (double) p.b().matrices(p.batch()) * p.n();
    return (inputs * p.k() * p.terms() + (double) p.batch() * p.m() * p.n()) * p.type().bytes();
  }

  @SuppressWarnings("EnumOrdinal") // problem.h lists both enums in the same order.
  private static long[] encode(CpuDevice device, GemmProblem problem) {
    long[] words = new long[OPERANDS_AT + 3 * OPERAND_WORDS];
    words[0] = device.engine().ordinal();
    words[1] = threads(device, problem);

    words[2] = problem.type().ordinal();
    words[3] = problem.m();
    words[4] = problem.n();
    words[5] = problem.k();
    words[6] = problem.batch();
    words[7] = problem.terms();
    words[8] = Double.doubleToRawLongBits(problem.alpha().real());
    words[9] = Double.doubleToRawLongBits(problem.alpha().imaginary());
    words[10] = Double.doubleToRawLongBits(problem.beta().real());
    words[11] = Double.doubleToRawLongBits(problem.beta().imaginary());
    encode(problem.a(), words, OPERANDS_AT);
    encode(problem.b(), words, OPERANDS_AT + OPERAND_WORDS);
    encode(problem.c(), words, OPERANDS_AT + 2 * OPERAND_WORDS);
    return words;
  }

  private static void encode(Operand x, long[] words, int at) {
    words[at] = x.address();
    words[at + 1] = x.rowStride();
    words[at + 2] = x.columnStride();
    words[at + 3] = x.batchStride();
    words[at + 4] = x.termStride();
    words[at + 5] = x.conjugate() ? 1 : 0;
    words[at + 6] = x.indirect() ? 1 : 0;
  }
}
