package dev.batchgemm.backend.internal.cuda;

import java.util.List;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;
import org.nd4j.jita.allocator.impl.AtomicAllocator;
import org.nd4j.jita.flow.FlowController;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.jcublas.context.CudaContext;

/** The arrays of nd4j-cuda. Its allocator is asked for late, as ND4J may still be starting. */
public final class Nd4jCudaArrays implements DeviceArrays {
  @Override
  public int ordinal() {
    return Nd4j.getAffinityManager().getDeviceForCurrentThread();
  }

  /** {@code getOldStream()} is the address of this same stream's handle, not the handle. */
  @Override
  public long stream() {
    return value(allocator().getDeviceContext().getCublasStream());
  }

  /** A view has a buffer of its own, which starts at its offset. */
  @Override
  public long address(INDArray array) {
    return value(allocator().getAllocationPoint(array).getDevicePointer());
  }

  @Override
  public boolean isOnAnotherGpu(INDArray array) {
    int home = allocator().getAllocationPoint(array).getDeviceId();
    return home >= 0 && home != ordinal();
  }

  @Override
  public boolean havePeerAccess() {
    return Nd4j.getAffinityManager().isCrossDeviceAccessSupported();
  }

  /**
   * Not by {@code prepareAction}, which throws for an array on another GPU, nor by an op, which
   * moves it and frees the old buffer. No wait is needed either: ND4J's ops are on our stream, and
   * it waits for its other stream after each copy.
   */
  @Override
  public void prepare(List<INDArray> arrays) {
    FlowController flow = allocator().getFlowController();
    for (INDArray array : arrays) {
      Nd4j.getCompressor().autoDecompress(array);
      flow.synchronizeToDevice(allocator().getAllocationPoint(array));
    }
  }

  @Override
  public void register(List<INDArray> read, List<INDArray> written) {
    CudaContext context = allocator().getDeviceContext();
    INDArray[] operands = read.toArray(new INDArray[0]);
    for (INDArray result : written) {
      allocator().getFlowController().registerAction(context, result, operands);
      operands = new INDArray[0];
    }
  }

  private static AtomicAllocator allocator() {
    return AtomicAllocator.getInstance();
  }

  private static long value(@Nullable Pointer pointer) {
    return pointer == null ? 0 : pointer.address();
  }
}
