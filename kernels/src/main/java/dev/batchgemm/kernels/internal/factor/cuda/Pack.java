package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import java.util.List;
import java.util.Map;

/** The kernel of {@code pack.cu}, which copies between two layouts in device memory. */
record Pack() implements KernelSpec {
  private static final int THREADS = 128;

  /** {@code Arguments} in {@code pack.cu}. */
  record Arguments(long from, long to, long bytes, long count, DeviceAxes axes) {}

  /** Queues a copy of entries of so many bytes. Each axis has the source's stride first. */
  void copy(CudaDevice device, long from, long to, int bytes, List<Axis> axes) {
    long count = Axis.count(axes);
    Arguments arguments = new Arguments(from, to, bytes, count, DeviceAxes.of(Axis.folded(axes)));
    device.launch(this, (count + THREADS - 1) / THREADS, arguments);
  }

  @Override
  public KernelSource source() {
    return new KernelSource(
        "factor/cuda/pack.cu", "batchgemm_pack", Map.of(), Arguments.class, THREADS, 0);
  }

  @Override
  public void selfTest(CudaDevice device) {
    List<Axis> axes = List.of(new Axis(17, 1, 20), new Axis(19, 17, 1));
    int half = 512 * Integer.BYTES;
    try (Mirror memory = new Mirror(device, 2 * half)) {
      for (int at = 0; at < half; at += Integer.BYTES) {
        memory.image().putInt(at, at + 1);
      }
      memory.upload();
      copy(device, memory.device(), memory.device() + half, Integer.BYTES, axes);
      Axis.walk(axes, 2, at -> memory.image().putInt(half + 4 * (int) at[1], 4 * (int) at[0] + 1));
      memory.expectSame(source().name());
    }
  }
}
