package dev.batchgemm.kernels.internal.cpu;

import org.bytedeco.javacpp.annotation.Cast;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.Platform;

/** The binding of the library's two headers, which document each function. */
@Platform(include = {"batchgemm.h", "softmax/softmax.h"})
@Namespace("batchgemm")
public final class NativeKernels {
  private NativeKernels() {}

  public static native @Cast("bool") boolean softmax(@Cast("const long long*") long[] job);

  public static native int bestInstructionSet();

  public static native @Cast("bool") boolean run(@Cast("const long long*") long[] problem);

  public static native String describe(@Cast("const long long*") long[] problem);

  public static native void scanAddresses(
      int instructionSet, long list, long count, int threads, @Cast("long long*") long[] found);

  public static native String openBlasCore(long function);

  public static native long bytesPerThread();

  public static native long flopsPerByte();

  public static native long openBlasSize(int instructionSet);
}
