package dev.batchgemm.kernels.internal.factor;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.factor.cpu.CpuFactor;

/** The way from a factor problem to the engines of its device. */
public final class FactorPlanner {
  private FactorPlanner() {}

  /** Returns what will run for a problem, whose addresses are in the device's memory. */
  public static Plan plan(Device device, FactorProblem problem) {
    return CpuFactor.plan((CpuDevice) device, problem);
  }
}
