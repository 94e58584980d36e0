package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.AddressList;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.gemm.BlasArguments;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.lang.ref.Reference;
import java.util.Arrays;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** Runs a problem on a caller's raw host memory: checks it, and copies inputs that C overlaps. */
public final class RawCall {
  private RawCall() {}

  /** Runs the problem, whose operands are at these pointers. */
  public static void run(CpuDevice device, GemmProblem problem, Pointer a, Pointer b, Pointer c) {
    if (problem.isEmpty()) {
      return;
    }
    try {
      Region result = Region.of(device, "C", problem, problem.c(), problem.m(), problem.n(), c);
      GemmProblem checked = problem.withOperands(problem.a(), problem.b(), result.operand);
      BlasArguments.checkResult(checked);
      if (problem.onlyScales()) {
        CpuGemm.plan(device, checked).run();
        return;
      }
      Region left = Region.of(device, "A", problem, problem.a(), problem.m(), problem.k(), a);
      Region right = Region.of(device, "B", problem, problem.b(), problem.k(), problem.n(), b);
      try (Pointer leftCopy = left.spaceIfOverlapping(result);
          Pointer rightCopy = right.spaceIfOverlapping(result)) {
        CpuGemm.plan(
                device,
                problem.withOperands(
                    left.copyTo(leftCopy), right.copyTo(rightCopy), result.operand))
            .run();
      }
    } finally {
      Reference.reachabilityFence(a);
      Reference.reachabilityFence(b);
      Reference.reachabilityFence(c);
    }
  }

  /** One checked operand, all of whose matrices lie from {@code low} to below {@code high}. */
  private record Region(
      GemmProblem problem, Operand operand, long rows, long columns, long low, long high) {
    static Region of(
        CpuDevice device,
        String name,
        GemmProblem problem,
        Operand x,
        long rows,
        long columns,
        Pointer pointer) {
      long bytes = BlasArguments.checkMemory(name, problem, x, rows, columns, pointer);
      if (!x.indirect()) {
        return new Region(problem, x, rows, columns, x.address(), x.address() + bytes);
      }
      ElementType type = problem.type();
      AddressList list = AddressList.scan(device, x.address(), problem.batch());
      list.check(name, Parts.bytes(type));
      long high = list.highest() + BlasArguments.bytes(type, x, rows, columns, 1);
      Operand simplest = list.asStrided(x, type);
      return new Region(problem, simplest, rows, columns, list.lowest(), high);
    }

    /** Returns memory for a dense copy if the result may overwrite this input, or else null. */
    Pointer spaceIfOverlapping(Region result) {
      if (low >= result.high || result.low >= high || isListedApartFrom(result)) {
        return new Pointer();
      }
      return new BytePointer(rows * columns * matrices() * problem.type().bytes());
    }

    /** Separately allocated matrices interleave, so their bounds say nothing: look at each. */
    private boolean isListedApartFrom(Region result) {
      if (!operand.indirect() && !result.operand.indirect()) {
        return false;
      }
      ElementType type = problem.type();
      long[] results = new long[Math.toIntExact(problem.batch())];
      Arrays.setAll(results, p -> HostMemory.matrix(type, result.operand, p));
      Arrays.sort(results);
      long resultBytes = BlasArguments.bytes(type, result.operand, result.rows, result.columns, 1);
      long bytes = BlasArguments.bytes(type, operand, rows, columns, 1);
      for (long p = 0; p < matrices(); p++) {
        long start = HostMemory.matrix(type, operand, p);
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
        return operand;
      }
      int size = problem.type().bytes();
      long to = space.address();
      for (long p = 0; p < matrices(); p++) {
        long start = HostMemory.matrix(problem.type(), operand, p);
        for (long j = 0; j < columns; j++) {
          for (long i = 0; i < rows; i++, to += size) {
            long offset = i * operand.rowStride() + j * operand.columnStride();
            HostMemory.copy(start + offset * size, to, size);
          }
        }
      }
      return Operand.strided(space.address(), 1, rows, matrices() == 1 ? 0 : rows * columns)
          .withConjugate(operand.conjugate());
    }

    private long matrices() {
      return operand.matrices(problem.batch());
    }
  }
}
