package dev.batchgemm.kernels.internal.softmax;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.softmax.cpu.CpuSoftmax;
import dev.batchgemm.kernels.internal.softmax.cuda.CudaSoftmax;

/** The way from a step of attention to the engines of its device. */
public final class SoftmaxPlanner {
  private SoftmaxPlanner() {}

  /** Returns what will run for a problem, whose addresses are in the device's memory. */
  public static Plan plan(Device device, SoftmaxProblem problem) {
    return device instanceof CpuDevice cpu
        ? new CpuSoftmax(cpu, problem)
        : new CudaSoftmax((CudaDevice) device, problem);
  }
}
