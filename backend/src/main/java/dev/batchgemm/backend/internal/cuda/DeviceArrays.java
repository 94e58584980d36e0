package dev.batchgemm.backend.internal.cuda;

import java.util.List;
import org.nd4j.linalg.api.ndarray.INDArray;

/** All that is asked of nd4j-cuda. No array that is passed here is empty. */
public interface DeviceArrays {
  /** Returns CUDA's number for the calling thread's GPU. */
  int ordinal();

  /** Returns the {@code CUstream} on which ND4J queues the calling thread's work. */
  long stream();

  /** Returns the device address of an array's first element. */
  long address(INDArray array);

  /** Returns whether ND4J has an array on another GPU than the calling thread's. */
  boolean isOnAnotherGpu(INDArray array);

  /** Returns whether each GPU can use the memory of every other. */
  boolean havePeerAccess();

  /** Brings the arrays up to date on the GPUs that they are on. None is moved. */
  void prepare(List<INDArray> arrays);

  /** Tells ND4J that these arrays were read and written on the device, by work that is done. */
  void register(List<INDArray> read, List<INDArray> written);
}
