package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;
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
    return new HostAccess(read, written);
  }

  @Override
  public String description() {
    return "CPU, " + device.engine().label() + " kernels";
  }

  /** Returns working memory, and adds what frees it to a list. */
  protected long borrow(long bytes, List<Runnable> cleanUp) {
    BytePointer memory = new BytePointer(bytes);
    cleanUp.add(memory::close);
    return memory.address();
  }

  private static void bringToHost(List<INDArray> arrays) {
    for (INDArray array : arrays) {
      Nd4j.getAffinityManager().ensureLocation(array, Location.HOST);
    }
  }

  private final class HostAccess implements Access {
    private final List<INDArray> read;
    private final List<INDArray> written;
    private final List<Runnable> cleanUp = new ArrayList<>();

    HostAccess(List<INDArray> read, List<INDArray> written) {
      this.read = read;
      this.written = written;
    }

    @Override
    public long upload(long[] addresses) {
      LongPointer list = new LongPointer(addresses);
      cleanUp.add(list::close);
      return list.address();
    }

    @Override
    public long allocate(long bytes) {
      return borrow(bytes, cleanUp);
    }

    @Override
    public void close() {
      try {
        cleanUp.forEach(Runnable::run);
        for (INDArray array : written) {
          Nd4j.getAffinityManager().tagLocation(array, Location.HOST);
        }
      } finally {
        // Kernels hold only addresses, which do not keep the collector from freeing the memory.
        Reference.reachabilityFence(read);
        Reference.reachabilityFence(written);
      }
    }
  }
}
