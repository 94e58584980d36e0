package dev.batchgemm.kernels.internal.factor;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.factor.cpu.CpuFactor;
import dev.batchgemm.kernels.internal.factor.cuda.CudaFactor;
import java.util.function.LongConsumer;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;

/** The way from a factor problem to the engines of its device. */
public final class FactorPlanner {
  private FactorPlanner() {}

  /** Returns what will run for a problem, whose addresses are in the device's memory. */
  public static Plan plan(Device device, FactorProblem problem) {
    return device instanceof CpuDevice cpu
        ? CpuFactor.plan(cpu, problem)
        : CudaFactor.plan((CudaDevice) device, problem);
  }

  /** Gives some work the address of a copy of the device's memory, which lasts until it is done. */
  static void withCopy(Device device, long address, long bytes, LongConsumer work) {
    if (device instanceof CpuDevice) {
      try (Pointer copy = new BytePointer(bytes)) {
        Pointer.memcpy(copy, HostMemory.pointer(address), bytes);
        work.accept(copy.address());
      }
    } else {
      try (Temporaries temporaries = ((CudaDevice) device).temporaries()) {
        work.accept(temporaries.copy(address, bytes));
      }
    }
  }
}
