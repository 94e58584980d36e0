package dev.batchgemm.backend.internal.cuda;

import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.StreamCall;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** One thread's use of some arrays on its GPU. It waits once, at its end. */
final class CudaAccess implements Platform.Access {
  private static final ThreadLocal<CudaAccess> OPEN = new ThreadLocal<>();

  private final DeviceArrays arrays;
  private final List<INDArray> read;
  private final List<INDArray> written;
  private final VisitingArrays visitors;
  private final StreamCall call;
  private final Temporaries memory;
  private boolean fetched;

  private CudaAccess(
      DeviceArrays arrays, CudaDevice device, List<INDArray> read, List<INDArray> written) {
    this.arrays = arrays;
    this.read = read;
    this.written = written;
    visitors = new VisitingArrays(arrays, device, read, written);
    arrays.prepare(Stream.concat(read.stream(), written.stream()).toList());
    memory = device.temporaries();
    call = device.openCall();
  }

  static CudaAccess open(
      DeviceArrays arrays, CudaDevice device, List<INDArray> read, List<INDArray> written) {
    CudaAccess access = new CudaAccess(arrays, device, withElements(read), withElements(written));
    try {
      access.visitors.fetch(access.memory);
    } catch (RuntimeException | Error e) {
      try (access) {
        throw e;
      }
    }
    access.fetched = true;
    OPEN.set(access);
    return access;
  }

  /** Returns where the calling thread's GPU finds what ND4J has at an address. */
  static long translate(long address) {
    CudaAccess access = OPEN.get();
    return access == null ? address : access.visitors.translate(address);
  }

  @Override
  public long upload(long[] addresses) {
    return memory.upload(addresses);
  }

  @Override
  public long allocate(long bytes) {
    return memory.allocate(bytes);
  }

  /** Waits, as ND4J's own ops do: another thread has another stream, and would not. */
  @Override
  public void close() {
    OPEN.remove();
    try (call;
        memory) {
      if (fetched) {
        visitors.deliver();
      }
    } finally {
      arrays.register(read, written);
    }
  }

  private static List<INDArray> withElements(List<INDArray> arrays) {
    return arrays.stream().filter(array -> array.length() > 0).toList();
  }
}
