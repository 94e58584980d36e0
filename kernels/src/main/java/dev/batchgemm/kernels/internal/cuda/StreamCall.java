package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.cuda.ScratchPool.Buffer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that one thread queues on a stream for one call of a user, with one wait at its end. {@link
 * Temporaries} that are closed meanwhile need not wait: the order of the stream lets later work of
 * the call use their memory again, and nobody else gets it before the end.
 */
public final class StreamCall implements AutoCloseable {
  private static final ThreadLocal<StreamCall> OPEN = new ThreadLocal<>();

  /** A call waits early rather than hold more host memory than this for queued copies. */
  private static final long MOST_SENT_BYTES = 64 << 20;

  private final Gpu gpu;
  private final ScratchPool pool;
  private final long stream;
  private final @Nullable StreamCall outer = OPEN.get();
  private final List<Buffer> spare = new ArrayList<>(0);
  private final List<ByteBuffer> sent = new ArrayList<>(0);
  private long sentBytes;

  private StreamCall(Gpu gpu, ScratchPool pool, long stream) {
    this.gpu = gpu;
    this.pool = pool;
    this.stream = stream;
  }

  static StreamCall open(Gpu gpu, ScratchPool pool, long stream) {
    StreamCall call = new StreamCall(gpu, pool, stream);
    OPEN.set(call);
    return call;
  }

  /** Returns the call that this thread has open on a stream, if there is one. */
  static @Nullable StreamCall current(ScratchPool pool, long stream) {
    StreamCall call = OPEN.get();
    return call != null && call.pool == pool && call.stream == stream ? call : null;
  }

  Buffer take(long bytes) {
    Buffer found = ScratchPool.remove(spare, bytes);
    return found != null ? found : pool.take(bytes);
  }

  /** Keeps device and host memory that queued work may still use. */
  void adopt(List<Buffer> buffers, List<ByteBuffer> sources) {
    spare.addAll(buffers);
    sent.addAll(sources);
    sentBytes += sources.stream().mapToLong(ByteBuffer::capacity).sum();
    if (sentBytes > MOST_SENT_BYTES) {
      gpu.synchronize(stream);
      sent.clear();
      sentBytes = 0;
    }
  }

  /** Waits for the stream, and reports its failure. */
  @Override
  public void close() {
    if (outer == null) {
      OPEN.remove();
    } else {
      OPEN.set(outer);
    }
    Cleanup.after(
        () -> gpu.synchronize(stream),
        () -> {
          sent.clear();
          spare.forEach(pool::give);
          spare.clear();
        });
  }
}
