package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/**
 * Copies between two strided arrays of one shape that do not overlap.
 *
 * @param entryBytes 1, 2, 4 or 8
 */
public record StridedCopy(int entryBytes) implements KernelSpec {
  private static final int THREADS = 256;

  record Arguments(long to, long from, long entries, DeviceAxes axes) {}

  /** Queues the copy. Each axis has the target's stride and then the source's. */
  public void run(CudaDevice device, long to, long from, List<Axis> axes) {
    long entries = Axis.count(axes);
    Arguments arguments = new Arguments(to, from, entries, DeviceAxes.of(Axis.folded(axes)));
    device.launch(this, (entries + THREADS - 1) / THREADS, arguments);
  }

  @Override
  public KernelSource source() {
    return new KernelSource(
        "cuda/strided_copy.cu",
        "batchgemm_copy_" + entryBytes,
        Map.of("BATCHGEMM_BYTES", Integer.toString(entryBytes)),
        Arguments.class,
        THREADS,
        0);
  }

  @Override
  public void selfTest(CudaDevice device) {
    List<Axis> axes = List.of(new Axis(23, 1, 26), new Axis(25, 24, 1));
    int half = 600 * entryBytes;
    try (Mirror memory = new Mirror(device, 2 * half)) {
      ByteBuffer image = memory.image();
      for (int at = 0; at < half; at++) {
        image.put(at, (byte) (at % 251 + 1));
      }
      memory.upload();
      run(device, memory.device() + half, memory.device(), axes);
      Axis.walk(
          axes,
          2,
          at -> {
            for (int i = 0; i < entryBytes; i++) {
              image.put(
                  half + (int) at[0] * entryBytes + i, image.get((int) at[1] * entryBytes + i));
            }
          });
      memory.expectSame(source().name());
    }
  }
}
