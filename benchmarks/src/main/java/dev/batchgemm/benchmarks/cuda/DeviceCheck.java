package dev.batchgemm.benchmarks.cuda;

import dev.batchgemm.kernels.internal.Operand;
import dev.batchgemm.kernels.internal.Parts;
import dev.batchgemm.kernels.internal.Problem;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cpu.JavaEngine;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.List;
import org.bytedeco.javacpp.Pointer;

/** Runs a call on dense matrices, and compares the last of its results with the reference. */
final class DeviceCheck {
  private DeviceCheck() {}

  static void run(Gpu gpu, Problem p, Runnable call) {
    ByteBuffer a = last(gpu, p, p.a());
    ByteBuffer b = last(gpu, p, p.b());
    // Zeros, so that an earlier contender's result does not pass for this one's.
    ByteBuffer expected = matrix(p, p.c());
    gpu.upload(expected, lastAddress(p, p.c()), 0);
    call.run();
    ByteBuffer found = last(gpu, p, p.c());

    Problem one =
        new Problem(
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
      JavaEngine.run(one);
      compare(p, found, expected);
    } finally {
      Reference.reachabilityFence(List.of(a, b, expected, found));
    }
  }

  private static void compare(Problem p, ByteBuffer found, ByteBuffer expected) {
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

  private static ByteBuffer last(Gpu gpu, Problem p, Operand x) {
    ByteBuffer copy = matrix(p, x);
    gpu.download(lastAddress(p, x), copy, 0);
    return copy;
  }

  private static ByteBuffer matrix(Problem p, Operand x) {
    return ByteBuffer.allocateDirect(Math.toIntExact(x.batchStride() * p.type().bytes()));
  }

  private static long lastAddress(Problem p, Operand x) {
    return x.address() + (p.batch() - 1) * x.batchStride() * p.type().bytes();
  }

  private static long start(ByteBuffer buffer) {
    return new Pointer(buffer).address();
  }
}
