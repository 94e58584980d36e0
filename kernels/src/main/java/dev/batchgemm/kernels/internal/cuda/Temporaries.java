package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.cuda.ScratchPool.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Device memory that one thread borrows for some work on a stream. */
public final class Temporaries implements AutoCloseable {
  private final Gpu gpu;
  private final ScratchPool pool;
  private final long stream;
  private final List<Buffer> held = new ArrayList<>(0);
  private final List<ByteBuffer> sent = new ArrayList<>(0);

  Temporaries(Gpu gpu, ScratchPool pool, long stream) {
    this.gpu = gpu;
    this.pool = pool;
    this.stream = stream;
  }

  /** Returns the address of so many bytes with undefined content, aligned to 256. */
  public long allocate(long bytes) {
    StreamCall call = StreamCall.current(pool, stream);
    Buffer buffer = call == null ? pool.take(bytes) : call.take(bytes);
    held.add(buffer);
    return buffer.address();
  }

  /** Returns the address of a copy of these words, of which there is at least one. */
  public long upload(long[] words) {
    ByteBuffer bytes = ByteBuffer.allocateDirect(Math.multiplyExact(words.length, Long.BYTES));
    bytes.order(ByteOrder.nativeOrder()).asLongBuffer().put(words);
    long address = allocate(bytes.capacity());
    send(bytes, address);
    return address;
  }

  /** Queues a copy of all of a direct buffer, and keeps that until the copy is done. */
  public void send(ByteBuffer from, long to) {
    sent.add(from);
    gpu.send(from, to, stream);
  }

  /** Returns the address of a copy of device memory. */
  public long copy(long from, long bytes) {
    long address = allocate(bytes);
    gpu.copy(from, address, bytes, stream);
    return address;
  }

  /** Gives back what is held. Outside a {@link StreamCall}, that has to wait for the stream. */
  @Override
  public void close() {
    if (held.isEmpty() && sent.isEmpty()) {
      return;
    }
    StreamCall open = StreamCall.current(pool, stream);
    try (StreamCall own = open == null ? StreamCall.open(gpu, pool, stream) : null) {
      Objects.requireNonNullElse(open, own).adopt(held, sent);
    } finally {
      held.clear();
      sent.clear();
    }
  }
}
