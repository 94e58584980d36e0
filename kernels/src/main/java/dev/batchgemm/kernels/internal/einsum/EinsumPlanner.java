package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.einsum.cpu.CpuEntrywise;
import dev.batchgemm.kernels.internal.einsum.cuda.CudaEntrywise;

/** The way from a contraction to the engines of its device. */
public final class EinsumPlanner {
  private EinsumPlanner() {}

  /** Returns the schedule for a device, which says how much temporary memory it needs. */
  public static Schedule schedule(Device device, Contraction contraction) {
    return Schedule.of(contraction, device instanceof CpuDevice ? Budget.CPU : Budget.GPU);
  }

  /** Returns what will run for a problem, whose addresses are in the device's memory. */
  public static EinsumPlan plan(Device device, EinsumProblem problem) {
    return new EinsumPlan(device, problem);
  }

  static Plan planEntrywise(Device device, EntrywiseProblem problem) {
    return device instanceof CpuDevice cpu
        ? new CpuEntrywise(cpu, problem)
        : new CudaEntrywise((CudaDevice) device, problem);
  }
}
