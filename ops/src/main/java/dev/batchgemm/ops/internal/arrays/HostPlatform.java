package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.LongPointer;
import org.nd4j.linalg.api.concurrency.AffinityManager.Location;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Computes on the host's copy of the arrays, which every ND4J backend can provide. */
public class HostPlatform implements Platform {
  private final CpuDevice device;

  /** Creates a platform that computes on this device. */
  public HostPlatform(CpuDevice device) {
    this.device = device;
  }

  @Override
  public Device device() {
    return device;
  }

  @Override
  public boolean hasKernels() {
    return device.engine() != CpuEngine.JAVA;
  }

  @Override
  public long address(INDArray array) {
    return array.data().addressPointer().address();
  }

  @Override
  public Access access(List<INDArray> read, List<INDArray> written) {
    bringToHost(read);
    bringToHost(written);
    return new HostAccess(read, written, new ArrayList<>());
  }

  @Override
  public String description() {
    return "CPU, " + device.engine().label() + " kernels";
  }

  private static void bringToHost(List<INDArray> arrays) {
    for (INDArray array : arrays) {
      Nd4j.getAffinityManager().ensureLocation(array, Location.HOST);
    }
  }

  private record HostAccess(List<INDArray> read, List<INDArray> written, List<LongPointer> uploads)
      implements Access {
    @Override
    public long upload(long[] addresses) {
      LongPointer list = new LongPointer(addresses);
      uploads.add(list);
      return list.address();
    }

    @Override
    public void close() {
      try {
        uploads.forEach(LongPointer::close);
        for (INDArray array : written) {
          Nd4j.getAffinityManager().tagLocation(array, Location.HOST);
        }
      } finally {
        // Kernels hold only addresses, which do not keep the collector from freeing the memory.
        Reference.reachabilityFence(this);
      }
    }
  }
}
