package dev.batchgemm.benchmarks.cuda;

import dev.batchgemm.benchmarks.work.Product;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** The device memory of the product that was asked for last. */
final class DeviceOperands {
  /** So many random entries repeat through an operand. A prime, so that matrices differ. */
  private static final int PERIOD = 10_007;

  private final Gpu gpu;
  private final Temporaries lists;
  private final SplittableRandom random = new SplittableRandom(1);
  private @Nullable Product held;
  private @Nullable GemmProblem problem;

  DeviceOperands(CudaDevice device) {
    gpu = device.gpu();
    lists = device.temporaries();
  }

  /** Returns the product on dense matrices. Problems for any other product are void from now. */
  GemmProblem uniform(Product p) {
    if (!p.equals(held)) {
      release();
      Operand a = filled(p, p.opA(), p.m(), p.k());
      Operand b = filled(p, p.opB(), p.k(), p.n());
      Operand c = filled(p, Op.N, p.m(), p.n());
      problem =
          new GemmProblem(
              p.type(), p.m(), p.n(), p.k(), p.batch(), 1, p.alpha(), a, b, p.beta(), c);
      held = p;
    }
    return Objects.requireNonNull(problem);
  }

  /** Returns the same matrices by arrays of pointers. */
  GemmProblem listed() {
    GemmProblem p = Objects.requireNonNull(problem);
    return p.withOperands(listed(p, p.a()), listed(p, p.b()), listed(p, p.c()));
  }

  /** Returns the same square matrices as a batch of single entries. */
  GemmProblem entrywise() {
    GemmProblem p = Objects.requireNonNull(problem);
    Operand x = Operand.strided(0, 1, 1, 1);
    return new GemmProblem(
        p.type(),
        1,
        1,
        1,
        p.batch() * p.m() * p.n(),
        1,
        p.alpha(),
        x.at(p.a().address()),
        x.at(p.b().address()),
        p.beta(),
        x.at(p.c().address()));
  }

  private Operand listed(GemmProblem p, Operand x) {
    long step = x.batchStride() * p.type().bytes();
    long list =
        lists.upload(LongStream.range(0, p.batch()).map(i -> x.address() + i * step).toArray());
    return new Operand(list, x.rowStride(), x.columnStride(), 0, 0, x.conjugate(), true);
  }

  private Operand filled(Product p, Op op, int rows, int columns) {
    ElementType type = p.type();
    long bytes = (long) p.batch() * rows * columns * type.bytes();
    ByteBuffer pattern =
        ByteBuffer.allocateDirect((int) Math.min(bytes, (long) PERIOD * type.bytes()));
    long host = new Pointer(pattern).address();
    for (int at = 0; at < pattern.capacity(); at += Parts.bytes(type)) {
      HostMemory.write(type, host + at, random.nextDouble(-1, 1));
    }
    long address = gpu.allocate(bytes);
    gpu.upload(pattern, address, 0);
    for (long done = pattern.capacity(); done < bytes; done *= 2) {
      gpu.copy(address, address + done, Math.min(done, bytes - done), 0);
    }
    return Operand.strided(address, 1, op == Op.N ? rows : columns, (long) rows * columns)
        .apply(op);
  }

  private void release() {
    if (problem != null) {
      gpu.synchronize(0);
      lists.close();
      gpu.free(problem.a().address());
      gpu.free(problem.b().address());
      gpu.free(problem.c().address());
      problem = null;
      held = null;
    }
  }
}
