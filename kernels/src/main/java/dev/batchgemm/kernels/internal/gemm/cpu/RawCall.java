package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.batch.RawArguments;
import dev.batchgemm.kernels.internal.cpu.AddressList;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.gemm.GemmOperands;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.RawProduct;
import java.lang.ref.Reference;
import java.util.Arrays;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Runs a problem on a caller's raw host memory, and copies inputs that C overlaps. */
public final class RawCall {
  private RawCall() {}

  /** Checks the addresses in any lists, and computes the product. */
  public static void run(CpuDevice device, RawProduct product) {
    GemmProblem problem = product.problem();
    if (problem.isEmpty()) {
      return;
    }
    try {
      Region result = Region.of(device, "C", GemmOperands.c(problem));
      RawArguments.checkResult("C", result.x); // A list may have turned out to be evenly spaced.
      if (problem.onlyScales()) {
        CpuGemm.plan(device, problem.withOperands(problem.a(), problem.b(), result.operand()))
            .run();
        return;
      }
      Region left = Region.of(device, "A", GemmOperands.a(problem));
      Region right = Region.of(device, "B", GemmOperands.b(problem));
      try (Pointer leftCopy = left.spaceIfOverlapping(result);
          Pointer rightCopy = right.spaceIfOverlapping(result)) {
        CpuGemm.plan(
                device,
                problem.withOperands(
                    left.copyTo(leftCopy), right.copyTo(rightCopy), result.operand()))
            .run();
      }
    } finally {
      Reference.reachabilityFence(product);
    }
  }

  /** One checked operand, all of whose matrices lie from {@code low} to below {@code high}. */
  private record Region(MatrixBatch x, long low, long high) {
    static Region of(CpuDevice device, String name, MatrixBatch x) {
      long address = x.operand().address();
      if (!x.operand().indirect()) {
        return new Region(x, address, address + x.bytes());
      }
      AddressList list = AddressList.scan(device, address, x.count());
      list.check(name, Parts.bytes(x.type()));
      Operand simplest = list.asStrided(x.operand(), x.type());
      return new Region(
          new MatrixBatch(x.type(), simplest, x.rows(), x.columns(), x.count()),
          list.lowest(),
          list.highest() + x.matrixBytes());
    }

    Operand operand() {
      return x.operand();
    }

    /** Returns memory for a dense copy if the result may overwrite this input, or else null. */
    Pointer spaceIfOverlapping(Region result) {
      if (low >= result.high || result.low >= high || isListedApartFrom(result)) {
        return new Pointer();
      }
      return new BytePointer(x.rows() * x.columns() * x.matrices() * x.type().bytes());
    }

    /** Separately allocated matrices interleave, so their bounds say nothing: look at each. */
    private boolean isListedApartFrom(Region result) {
      if (!operand().indirect() && !result.operand().indirect()) {
        return false;
      }
      ElementType type = x.type();
      long[] results = new long[Math.toIntExact(x.count())];
      Arrays.setAll(results, p -> HostMemory.matrix(type, result.operand(), p));
      Arrays.sort(results);
      long resultBytes = result.x.matrixBytes();
      long bytes = x.matrixBytes();
      for (long p = 0; p < x.matrices(); p++) {
        long start = HostMemory.matrix(type, operand(), p);
        int found = Arrays.binarySearch(results, start - resultBytes + 1);
        int next = found < 0 ? -found - 1 : found;
        if (next < results.length && results[next] < start + bytes) {
          return false;
        }
      }
      return true;
    }

    /** Returns the operand as copied to the space, or as it is if the space is null. */
    Operand copyTo(Pointer space) {
      if (space.isNull()) {
        return operand();
      }
      int size = x.type().bytes();
      long to = space.address();
      for (long p = 0; p < x.matrices(); p++) {
        long start = HostMemory.matrix(x.type(), operand(), p);
        for (long j = 0; j < x.columns(); j++) {
          for (long i = 0; i < x.rows(); i++, to += size) {
            long offset = i * operand().rowStride() + j * operand().columnStride();
            HostMemory.copy(start + offset * size, to, size);
          }
        }
      }
      return Operand.strided(
              space.address(), 1, x.rows(), x.matrices() == 1 ? 0 : x.rows() * x.columns())
          .withConjugate(operand().conjugate());
    }
  }
}
