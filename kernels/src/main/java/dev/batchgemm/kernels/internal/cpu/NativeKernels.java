package dev.batchgemm.kernels.internal.cpu;

import org.bytedeco.javacpp.annotation.Cast;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.Platform;

/** The binding of the library's two headers, which document each function. */
@Platform(include = {"batchgemm.h", "softmax/softmax.h"})
@Namespace("batchgemm")
final class NativeKernels {
  private NativeKernels() {}

  static native @Cast("bool") boolean softmax(@Cast("const long long*") long[] job);

  static native int bestInstructionSet();

  static native @Cast("bool") boolean run(@Cast("const long long*") long[] problem);

  static native String describe(@Cast("const long long*") long[] problem);

  static native void scanAddresses(
      int instructionSet, long list, long count, int threads, @Cast("long long*") long[] found);

  static native String openBlasCore(long function);

  static native long bytesPerThread();

  static native long flopsPerByte();

  static native long openBlasSize(int instructionSet);
}
