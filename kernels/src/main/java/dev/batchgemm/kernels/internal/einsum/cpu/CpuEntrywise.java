package dev.batchgemm.kernels.internal.einsum.cpu;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.einsum.EntrywiseProblem;

/**
 * A step without a sum, on the CPU.
 *
 * @param device whose engine runs it
 * @param problem what is computed
 */
public record CpuEntrywise(CpuDevice device, EntrywiseProblem problem) implements Plan {
  @Override
  public Route route() {
    return new Route(device.engine().label(), problem.action());
  }

  @Override
  public void run() {
    if (device.engine() == CpuEngine.JAVA) {
      JavaEntrywise.run(problem);
    } else {
      NativeEntrywise.run(device, problem);
    }
  }
}
