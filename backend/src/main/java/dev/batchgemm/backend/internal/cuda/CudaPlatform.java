package dev.batchgemm.backend.internal.cuda;

import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.StreamCall;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Computes on ND4J's own device buffers, on the GPU and stream of the calling thread. */
public final class CudaPlatform implements Platform {
  private final DeviceArrays arrays;
  private final IntFunction<CudaDevice> devices;

  /** Takes ND4J's side, and the device for each of CUDA's numbers. */
  public CudaPlatform(DeviceArrays arrays, IntFunction<CudaDevice> devices) {
    this.arrays = arrays;
    this.devices = devices;
  }

  @Override
  public CudaDevice device() {
    return devices.apply(arrays.ordinal()).onStream(arrays.stream());
  }

  @Override
  public long address(INDArray array) {
    return arrays.address(array);
  }

  @Override
  public Access access(List<INDArray> read, List<INDArray> written) {
    CudaDevice device = device();
    List<INDArray> inputs = withElements(read);
    List<INDArray> results = withElements(written);
    arrays.prepare(Stream.concat(inputs.stream(), results.stream()).toList());
    StreamCall call = device.openCall();
    Temporaries lists = device.temporaries();
    return new Access() {
      @Override
      public long upload(long[] addresses) {
        return lists.upload(addresses);
      }

      @Override
      public long allocate(long bytes) {
        return lists.allocate(bytes);
      }

      /** Waits, as ND4J's own ops do: another thread has another stream, and would not. */
      @Override
      public void close() {
        try (call) {
          lists.close();
        } finally {
          arrays.register(inputs, results);
        }
      }
    };
  }

  /** Does not throw, so that ND4J starts and runs its own ops even if ours cannot. */
  @Override
  public String description() {
    try {
      return "CUDA, " + device().gpu().traits().name();
    } catch (CudaException | IllegalArgumentException e) {
      return "CUDA, unusable (" + e.getMessage() + ")";
    }
  }

  private static List<INDArray> withElements(List<INDArray> arrays) {
    return arrays.stream().filter(array -> array.length() > 0).toList();
  }
}
