package dev.batchgemm.kernels.internal.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.bytedeco.javacpp.Pointer;

/**
 * Memory on the host and as much on the device, for a kernel's self-test: fill the host's, upload
 * it, launch on the device's, and compare what comes back with a reference.
 */
public final class Mirror implements AutoCloseable {
  private final CudaDevice owner;
  private final ByteBuffer image;
  private final long device;

  /** Takes the size of each copy. The host's starts as zeros. */
  public Mirror(CudaDevice owner, int bytes) {
    this.owner = owner;
    image = direct(bytes);
    device = owner.gpu().allocate(bytes);
  }

  /** Returns the host's copy, in native byte order. */
  public ByteBuffer image() {
    return image.duplicate().order(ByteOrder.nativeOrder());
  }

  /** Returns the address of the host's copy. */
  public long host() {
    return new Pointer(image).address();
  }

  /** Returns the address of the device's copy, which is aligned to 256 bytes. */
  public long device() {
    return device;
  }

  /** Copies the host's memory to the device. */
  public void upload() {
    owner.gpu().upload(image, device, owner.stream());
  }

  /** Waits for the stream, and returns the device's memory in a new direct buffer. */
  public ByteBuffer download() {
    ByteBuffer found = direct(image.capacity());
    owner.gpu().download(device, found, owner.stream());
    return found;
  }

  /** Throws unless the device's memory has become the host's, bit for bit. */
  public void expectSame(String kernel) {
    int wrong = image.mismatch(download());
    if (wrong >= 0) {
      throw new CudaException(
          kernel + " failed its self-test: it differs from the reference at byte " + wrong, null);
    }
  }

  @Override
  public void close() {
    Cleanup.after(owner::synchronize, () -> owner.gpu().free(device));
  }

  private static ByteBuffer direct(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }
}
