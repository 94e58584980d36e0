package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.RawArguments;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.gemm.GemmOperands;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.RawProduct;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** Queues a product on a caller's raw device memory, and copies inputs that C overlaps. */
public final class RawDeviceCall {
  private RawDeviceCall() {}

  /** Queues the product with its own factors. */
  public static void run(CudaDevice device, RawProduct product) {
    queue(device, product.problem(), null);
  }

  /** Queues the product, whose own factors are 1, with factors in device memory. */
  public static void run(CudaDevice device, RawProduct product, Pointer alpha, Pointer beta) {
    ElementType type = product.problem().type();
    queue(
        device,
        product.problem(),
        new DeviceFactors(factor("alpha", type, alpha), factor("beta", type, beta)));
  }

  private static void queue(
      CudaDevice device, GemmProblem problem, @Nullable DeviceFactors factors) {
    if (problem.isEmpty() || problem.onlyScales()) {
      CudaGemmPlan.of(device, problem, factors).run();
      return;
    }
    MatrixBatch result = GemmOperands.c(problem);
    try (Temporaries copies = device.temporaries()) {
      Operand left = apart(GemmOperands.a(problem), result, copies);
      Operand right = apart(GemmOperands.b(problem), result, copies);
      CudaGemmPlan.of(device, problem.withOperands(left, right, problem.c()), factors).run();
    }
  }

  private static long factor(String name, ElementType type, Pointer pointer) {
    int part = DeviceFactors.partType(type).bytes();
    long address = RawArguments.address(pointer);
    RawArguments.checkAddress(name, address, part);
    RawArguments.checkCapacity(name, pointer, type.isComplex() ? 2L * part : part);
    return address;
  }

  private static Operand apart(MatrixBatch input, MatrixBatch result, Temporaries copies) {
    Operand x = input.operand();
    long start = result.operand().address();
    boolean overlaps =
        !x.indirect()
            && x.address() < start + result.bytes()
            && start < x.address() + input.bytes();
    return overlaps ? x.at(copies.copy(x.address(), input.bytes())) : x;
  }
}
