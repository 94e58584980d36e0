package dev.batchgemm.kernels.internal.gemm;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.gemm.cpu.CpuGemm;
import dev.batchgemm.kernels.internal.gemm.cuda.CudaGemmPlan;

/** The way from a product to the engines of its device. */
public final class GemmPlanner {
  private GemmPlanner() {}

  /** Returns what will run for a problem, whose addresses are in the device's memory. */
  public static Plan plan(Device device, GemmProblem problem) {
    return device instanceof CpuDevice cpu
        ? CpuGemm.plan(cpu, problem)
        : CudaGemmPlan.of((CudaDevice) device, problem, null);
  }
}
