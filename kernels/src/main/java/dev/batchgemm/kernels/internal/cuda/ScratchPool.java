package dev.batchgemm.kernels.internal.cuda;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Device memory that is kept from call to call, as to allocate or free it stalls the whole GPU. */
final class ScratchPool {
  /** The most that is kept while nobody uses it. */
  static final long IDLE_BYTES = 256 << 20;

  private static final long LEAST_BYTES = 64 << 10;

  /** Some device memory. */
  record Buffer(long address, long bytes) {}

  private final Gpu gpu;

  /** The longest idle comes first. Guarded by this. */
  private final List<Buffer> idle = new ArrayList<>();

  ScratchPool(Gpu gpu) {
    this.gpu = gpu;
  }

  /** Returns at least so many bytes. */
  Buffer take(long bytes) {
    Buffer found;
    synchronized (this) {
      found = remove(idle, bytes);
    }
    if (found != null) {
      return found;
    }
    long size = size(bytes);
    try {
      return new Buffer(gpu.allocate(size), size);
    } catch (CudaException e) {
      if (!e.isOutOfMemory() || !trimTo(0)) {
        throw e;
      }
      return new Buffer(gpu.allocate(size), size);
    }
  }

  /** Takes back a buffer that no queued work uses. */
  void give(Buffer buffer) {
    if (buffer.bytes > IDLE_BYTES) {
      gpu.free(buffer.address);
      return;
    }
    synchronized (this) {
      idle.add(buffer);
    }
    trimTo(IDLE_BYTES);
  }

  /** Takes from a list the buffer that {@link #take} would have made for so many bytes. */
  static @Nullable Buffer remove(List<Buffer> buffers, long bytes) {
    long size = size(bytes);
    for (int i = buffers.size() - 1; i >= 0; i--) {
      if (buffers.get(i).bytes == size) {
        return buffers.remove(i);
      }
    }
    return null;
  }

  private static long size(long bytes) {
    return bytes > IDLE_BYTES ? bytes : Math.max(LEAST_BYTES, Long.highestOneBit(2 * bytes - 1));
  }

  /** Returns whether anything was freed. */
  private synchronized boolean trimTo(long most) {
    long held = idle.stream().mapToLong(Buffer::bytes).sum();
    boolean frees = held > most;
    while (held > most) {
      Buffer oldest = idle.remove(0);
      held -= oldest.bytes;
      gpu.free(oldest.address);
    }
    return frees;
  }
}
