package dev.batchgemm.kernels.internal.cpu;

import org.bytedeco.javacpp.annotation.Cast;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.Platform;

/** The binding of {@code runtime/exports.h}, which documents each function. */
@Platform(include = "runtime/exports.h")
@Namespace("batchgemm")
final class NativeKernels {
  private NativeKernels() {}

  static native long lookUp(String name);

  static native long call(long routine, @Cast("long long*") long[] record);

  static native String describe(long routine, @Cast("const long long*") long[] record);

  static native String textFrom(long function);
}
