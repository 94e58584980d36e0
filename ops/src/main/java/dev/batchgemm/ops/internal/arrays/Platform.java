package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.batch.Device;
import dev.batchgemm.kernels.internal.batch.Plan;
import java.util.List;
import java.util.function.BiFunction;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** All that differs between nd4j-native and nd4j-cuda. Any number of threads may use one. */
public interface Platform {
  /** Returns the device on which the calling thread computes. */
  Device device();

  /** Returns what a family's planner makes of a problem on the calling thread's device. */
  default <P> Plan plan(P problem, BiFunction<Device, P, Plan> planner) {
    return planner.apply(device(), problem);
  }

  /**
   * Returns this platform for a caller whose sizes change from call to call. Where kernels are
   * compiled for a size, it prefers a few that take every size.
   */
  default Platform forVaryingSizes() {
    return this;
  }

  /** Returns whether compiled kernels run here, and not the plain Java loops. */
  default boolean hasKernels() {
    return true;
  }

  /**
   * Returns the device address of the first element of an array that is not empty. Views of one
   * buffer lie as far apart as their offsets say. The memory is touched only during an {@link
   * Access} that names the array; outside one, the address only serves to route and to compare.
   */
  long address(INDArray array);

  /**
   * Brings arrays up to date on the device, the written ones too: beta may read them, and they may
   * be views. Empty arrays and repeats may be among them. A thread has one access open at a time,
   * and runs no ND4J op meanwhile.
   */
  Access access(List<INDArray> read, List<INDArray> written);

  /** Returns a dense array with undefined content, in the current workspace if one is open. */
  default INDArray allocate(DataType type, long[] shape, char order) {
    return Nd4j.createUninitialized(type, shape, order);
  }

  /** Copies between two arrays of one shape that are not empty, outside an access. */
  default void assign(INDArray target, INDArray source) {
    target.assign(source);
  }

  /** Returns a few words for the log, such as {@code CPU, avx512 kernels}. */
  String description();

  /** The time during which the device may use some arrays, which stay reachable until it ends. */
  interface Access extends AutoCloseable {
    /** Copies addresses to the device, for the work of this access, and returns where they are. */
    long upload(long[] addresses);

    /**
     * Returns the address of working memory with undefined content, which ends with this access.
     */
    long allocate(long bytes);

    /** Tells ND4J what was read and written. */
    @Override
    void close();
  }
}
