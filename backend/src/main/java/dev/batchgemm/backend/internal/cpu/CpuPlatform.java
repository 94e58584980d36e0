package dev.batchgemm.backend.internal.cpu;

import dev.batchgemm.backend.internal.LastCall;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuSettings;
import dev.batchgemm.ops.internal.arrays.HostPlatform;
import java.util.List;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.abstracts.DummyWorkspace;
import org.nd4j.linalg.api.memory.enums.ResetPolicy;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.cpu.nativecpu.buffer.BaseCpuDataBuffer;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.nativeblas.NativeOpsHolder;

/** The arrays of nd4j-native. */
public final class CpuPlatform extends HostPlatform {
  /** Smaller results come from ND4J: the heap that their objects take makes the collector run. */
  private static final long OWN_MEMORY_BYTES = 4096;

  /** Creates a platform that computes on this device. */
  public CpuPlatform(CpuDevice device) {
    super(device);
  }

  /**
   * Returns the least of ND4J's limits and {@code OMP_NUM_THREADS} or else the JVM's processors.
   */
  public static int threads() {
    int openMp = NativeOpsHolder.getInstance().getDeviceNativeOps().ompGetMaxThreads();
    int nd4j = Math.min(openMp, Nd4j.getEnvironment().maxMasterThreads());
    int given = CpuSettings.threadLimit().orElse(BatchGemmCpuBackend.PROCESSORS);
    return Math.max(1, Math.min(nd4j, given));
  }

  /** Asks the native side: the address that Java caches goes stale when ND4J grows a buffer. */
  @Override
  public long address(INDArray array) {
    return ((BaseCpuDataBuffer) array.data()).getOpaqueDataBuffer().primaryBuffer().address();
  }

  @Override
  public Access access(List<INDArray> read, List<INDArray> written) {
    LastCall.setOurs(true);
    return super.access(read, written);
  }

  @Override
  public INDArray allocate(DataType type, long[] shape, char order) {
    long length = ArrayUtil.prodLong(shape);
    long bytes = length * type.width();
    MemoryWorkspace workspace = Nd4j.getMemoryManager().getCurrentWorkspace();
    boolean inWorkspace = workspace != null && !(workspace instanceof DummyWorkspace);
    if (inWorkspace || bytes < OWN_MEMORY_BYTES || !type.isFPType()) {
      if (!inWorkspace || !hasRoom(workspace, bytes)) {
        ResultMemory.checkRoom(bytes);
      }
      return super.allocate(type, shape, order);
    }
    DataBuffer buffer = ResultBuffers.create(type, length);
    return Nd4j.create(buffer, shape, Nd4j.getStrides(shape, order), 0, order);
  }

  @Override
  protected long borrow(long bytes, List<Runnable> cleanUp) {
    Block block = ResultMemory.borrow(bytes);
    cleanUp.add(() -> ResultMemory.giveBack(block));
    return block.address();
  }

  /** Returns whether a workspace can place so many bytes in memory that it already has. */
  private static boolean hasRoom(MemoryWorkspace workspace, long bytes) {
    boolean circular =
        workspace.getWorkspaceConfiguration().getPolicyReset() == ResetPolicy.ENDOFBUFFER_REACHED;
    return bytes <= workspace.getCurrentSize() - (circular ? 0 : workspace.getCurrentOffset());
  }
}
