package dev.batchgemm.benchmarks.cuda;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.work.Product;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.List;

/** Makes contenders on the first GPU. Those of one race must be for one product. */
final class DeviceWork {
  private final CudaDevice device = CudaDevice.open(0);
  private final DeviceOperands operands = new DeviceOperands(device);

  private DeviceWork() {}

  static boolean isPossible() {
    try {
      CudaDevice.open(0);
      return true;
    } catch (CudaException absent) {
      return false;
    }
  }

  static DeviceWork get() {
    return Holder.WORK;
  }

  Contender uniform(String name, Product product, CudaSettings settings) {
    GemmProblem problem = operands.uniform(product);
    return contender(name, problem, problem, settings);
  }

  Contender listed(String name, Product product, CudaSettings settings) {
    GemmProblem direct = operands.uniform(product);
    return contender(name, operands.listed(), direct, settings);
  }

  /**
   * Returns two ways to move as many bytes as a square product does, of which the faster is the
   * limit: the driver's own copies, and the product entry by entry.
   */
  List<Contender> limit(String name, Product product) {
    GemmProblem p = operands.uniform(product);
    long entries = p.batch() * p.m() * p.n();
    long bytes = entries * p.type().bytes();
    Runnable copies =
        () -> {
          device.gpu().copy(p.a().address(), p.c().address(), bytes, 0);
          device.gpu().copy(p.b().address(), p.c().address(), entries / 2 * p.type().bytes(), 0);
          device.synchronize();
        };
    GemmProblem entrywise = operands.entrywise();
    return List.of(
        Contender.of(name + "/copy", copies),
        contender(name + "/entrywise", entrywise, entrywise, CudaSettings.DEFAULT));
  }

  private Contender contender(
      String name, GemmProblem problem, GemmProblem direct, CudaSettings settings) {
    CudaDevice chosen = device.with(settings);
    Runnable call =
        () -> {
          GemmPlanner.plan(chosen, problem).run();
          chosen.synchronize();
        };
    return Contender.of(name, call)
        .checkedBy(
            once -> {
              call.run(); // Compiles the kernel, which is not to be timed.
              DeviceCheck.run(device.gpu(), direct, once);
              if (device.hasDefects()) {
                throw new IllegalStateException("cuBLAS stands in for one of our kernels");
              }
            })
        .describedAs("GPU: " + device.gpu().traits().name());
  }

  private static final class Holder {
    static final DeviceWork WORK = new DeviceWork();
  }
}
