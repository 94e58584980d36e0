package dev.batchgemm.backend.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.StridedCopy;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Computes on ND4J's own device buffers, on the GPU and stream of the calling thread. Every call of
 * every family opens an access, and none opens on a GPU that has failed its {@link ArraySelfTest}.
 */
public final class CudaPlatform implements Platform {
  private final DeviceArrays arrays;
  private final IntFunction<CudaDevice> devices;
  private final @Nullable ArraySelfTest selfTest;
  private final boolean sizesVary;

  /** Takes ND4J's side, and the device for each of CUDA's numbers. */
  public CudaPlatform(DeviceArrays arrays, IntFunction<CudaDevice> devices) {
    this(arrays, devices, new ArraySelfTest(), false);
  }

  private CudaPlatform(
      DeviceArrays arrays,
      IntFunction<CudaDevice> devices,
      @Nullable ArraySelfTest selfTest,
      boolean sizesVary) {
    this.arrays = arrays;
    this.devices = devices;
    this.selfTest = selfTest;
    this.sizesVary = sizesVary;
  }

  @Override
  public CudaDevice device() {
    CudaDevice device = devices.apply(arrays.ordinal()).onStream(arrays.stream());
    return sizesVary ? device.forVaryingSizes() : device;
  }

  @Override
  public CudaPlatform forVaryingSizes() {
    return new CudaPlatform(arrays, devices, selfTest, true);
  }

  @Override
  public long address(INDArray array) {
    return CudaAccess.translate(arrays.address(array));
  }

  @Override
  public Access access(List<INDArray> read, List<INDArray> written) {
    if (selfTest != null) {
      selfTest.require(arrays.ordinal(), () -> new CudaPlatform(arrays, devices, null, false));
    }
    return CudaAccess.open(arrays, device(), read, written);
  }

  /** An op of ND4J's would move an array from another GPU, and free it under its other users. */
  @Override
  public void assign(INDArray target, INDArray source) {
    if (!arrays.isOnAnotherGpu(target) && !arrays.isOnAnotherGpu(source)) {
      target.assign(source);
    } else if (target.dataType() == source.dataType()) {
      copy(target, source);
    } else {
      INDArray near = allocate(source.dataType(), source.shape(), 'c');
      copy(near, source);
      copy(target, near.castTo(target.dataType()));
    }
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

  private void copy(INDArray target, INDArray source) {
    List<Axis> axes =
        IntStream.range(0, target.rank())
            .mapToObj(i -> new Axis(target.size(i), target.stride()[i], source.stride()[i]))
            .toList();
    Access access = access(List.of(source), List.of(target));
    try (access) {
      new StridedCopy(target.data().getElementSize())
          .run(device(), address(target), address(source), axes);
    }
  }
}
