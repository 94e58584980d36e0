package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.BlasArguments;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/**
 * A problem on a caller's raw device memory, which is yet to be checked.
 *
 * @param problem the problem
 * @param a the pointer from which its A was taken
 * @param b the same for B
 * @param c the same for C
 */
public record RawDeviceCall(GemmProblem problem, Pointer a, Pointer b, Pointer c) {
  /** Queues the problem with its own factors. */
  public void run(CudaDevice device) {
    queue(device, null);
  }

  /** Queues the problem, whose own factors are 1, with factors in device memory. */
  public void run(CudaDevice device, Pointer alpha, Pointer beta) {
    queue(device, new DeviceFactors(factor("alpha", alpha), factor("beta", beta)));
  }

  private void queue(CudaDevice device, @Nullable DeviceFactors factors) {
    if (problem.isEmpty()) {
      return;
    }
    long resultBytes = check("C", Matrices.c(problem), c);
    BlasArguments.checkResult(problem);
    if (problem.onlyScales()) {
      device.run(problem, factors);
      return;
    }
    long leftBytes = check("A", Matrices.a(problem), a);
    long rightBytes = check("B", Matrices.b(problem), b);
    try (Temporaries copies = device.temporaries()) {
      Operand left = apartFromC(problem.a(), leftBytes, resultBytes, copies);
      Operand right = apartFromC(problem.b(), rightBytes, resultBytes, copies);
      device.run(problem.withOperands(left, right, problem.c()), factors);
    }
  }

  private long factor(String name, Pointer pointer) {
    int part = DeviceFactors.partType(problem.type()).bytes();
    long address = BlasArguments.address(pointer);
    BlasArguments.checkAddress(name, address, part);
    BlasArguments.checkCapacity(name, pointer, problem.type().isComplex() ? 2L * part : part);
    return address;
  }

  private long check(String name, Matrices x, Pointer pointer) {
    return BlasArguments.checkMemory(name, problem, x.operand(), x.rows(), x.columns(), pointer);
  }

  private Operand apartFromC(Operand x, long bytes, long resultBytes, Temporaries copies) {
    long start = x.address();
    long result = problem.c().address();
    boolean overlaps = !x.indirect() && start < result + resultBytes && result < start + bytes;
    return overlaps ? x.at(copies.copy(start, bytes)) : x;
  }
}
