package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.cuda.DeviceArrays;
import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.cpu.nativecpu.buffer.BaseCpuDataBuffer;

/**
 * A test double of nd4j-cuda's side, over the arrays of nd4j-native. As there, threads are spread
 * over the GPUs, and each has a stream of its own.
 */
final class HostBackedArrays implements DeviceArrays {
  private final int first;
  private final int gpus;
  private final long owner = Thread.currentThread().getId();
  private final ThreadLocal<List<INDArray>> prepared = new ThreadLocal<>();

  /** The calling thread gets the first GPU. */
  HostBackedArrays(int first, int gpus) {
    this.first = first;
    this.gpus = gpus;
  }

  @Override
  public int ordinal() {
    return Math.floorMod(first + Thread.currentThread().getId() - owner, gpus);
  }

  @Override
  public long stream() {
    return Thread.currentThread().getId() << 16 | DriverDouble.stream(ordinal());
  }

  @Override
  public long address(INDArray array) {
    return ((BaseCpuDataBuffer) array.data()).getOpaqueDataBuffer().primaryBuffer().address();
  }

  @Override
  public boolean isOnAnotherGpu(INDArray array) {
    return false;
  }

  @Override
  public boolean havePeerAccess() {
    return false;
  }

  @Override
  public void prepare(List<INDArray> arrays) {
    assertThat(prepared.get() == null).as("the last access was registered").isTrue();
    assertThat(arrays.stream().noneMatch(INDArray::isEmpty)).isTrue();
    prepared.set(arrays);
  }

  @Override
  public void register(List<INDArray> read, List<INDArray> written) {
    assertThat(read.size() + written.size()).isEqualTo(prepared.get().size());
    prepared.remove();
  }
}
