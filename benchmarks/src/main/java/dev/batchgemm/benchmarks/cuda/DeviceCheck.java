package dev.batchgemm.benchmarks.cuda;

import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.JavaGemm;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.List;
import org.bytedeco.javacpp.Pointer;

/** Runs a call on dense matrices, and compares the last of its results with the reference. */
final class DeviceCheck {
  private DeviceCheck() {}

  static void run(Gpu gpu, GemmProblem p, Runnable call) {
    ByteBuffer a = last(gpu, p, p.a());
    ByteBuffer b = last(gpu, p, p.b());
    // Zeros, so that an earlier contender's result does not pass for this one's.
    ByteBuffer expected = matrix(p, p.c());
    gpu.upload(expected, lastAddress(p, p.c()), 0);
    call.run();
    ByteBuffer found = last(gpu, p, p.c());

    GemmProblem one =
        new GemmProblem(
            p.type(),
            p.m(),
            p.n(),
            p.k(),
            1,
            1,
            p.alpha(),
            p.a().at(start(a)),
            p.b().at(start(b)),
            p.beta(),
            p.c().at(start(expected)));
    try {
      JavaGemm.run(one);
      compare(p, found, expected);
    } finally {
      Reference.reachabilityFence(List.of(a, b, expected, found));
    }
  }

  private static void compare(GemmProblem p, ByteBuffer found, ByteBuffer expected) {
    double tolerance =
        (double) (p.k() * p.k()) * (Parts.bytes(p.type()) == Double.BYTES ? 0x1p-49 : 0x1p-20);
    for (int at = 0; at < found.capacity(); at += Parts.bytes(p.type())) {
      double value = HostMemory.read(p.type(), start(found) + at);
      double right = HostMemory.read(p.type(), start(expected) + at);
      if (!(Math.abs(value - right) <= tolerance)) {
        throw new IllegalStateException(
            "An entry of " + p + " is " + value + "; expected " + right);
      }
    }
  }

  private static ByteBuffer last(Gpu gpu, GemmProblem p, Operand x) {
    ByteBuffer copy = matrix(p, x);
    gpu.download(lastAddress(p, x), copy, 0);
    return copy;
  }

  private static ByteBuffer matrix(GemmProblem p, Operand x) {
    return ByteBuffer.allocateDirect(Math.toIntExact(x.batchStride() * p.type().bytes()));
  }

  private static long lastAddress(GemmProblem p, Operand x) {
    return x.address() + (p.batch() - 1) * x.batchStride() * p.type().bytes();
  }

  private static long start(ByteBuffer buffer) {
    return new Pointer(buffer).address();
  }
}
