package dev.batchgemm.kernels.internal.cuda;

import java.lang.ref.Reference;
import java.nio.ByteBuffer;

/**
 * All that is asked of the driver, NVRTC and cuBLAS, for one GPU. Any thread may call any method,
 * and each throws {@link CudaException} if it fails. A stream is a {@code CUstream}; 0 is the
 * default stream.
 */
public interface Gpu {
  /**
   * What routes and plans depend on.
   *
   * @param name the GPU's product name
   * @param multiprocessors how many it has
   * @param architecture its compute capability times 10, such as 70
   */
  record Traits(String name, int multiprocessors, int architecture) {}

  /** A kernel that is loaded on the GPU. */
  interface Kernel {
    /** Queues the kernel, with the words of its {@code Arguments}. */
    void launch(int blocks, long[] arguments, long stream);

    /** Waits for what is queued, and frees the kernel. */
    void unload();
  }

  /** Returns what this GPU is. */
  Traits traits();

  /** Compiles and loads a kernel. */
  Kernel compile(KernelSource source);

  /** Queues one call of cuBLAS. */
  void cublas(CublasCall call, long stream);

  /** Returns the address of new device memory, aligned to 256 bytes. */
  long allocate(long bytes);

  /** Frees memory that no queued work uses. */
  void free(long address);

  /** Queues a copy of all of a direct buffer, which the caller keeps until that is done. */
  void send(ByteBuffer from, long to, long stream);

  /** Copies all of a direct buffer to the device after the stream's work, and waits for that. */
  default void upload(ByteBuffer from, long to, long stream) {
    try {
      send(from, to, stream);
      synchronize(stream);
    } finally {
      Reference.reachabilityFence(from);
    }
  }

  /** Fills a direct buffer from the device after the stream's work, and waits for that. */
  void download(long from, ByteBuffer to, long stream);

  /** Queues a copy within the memory of all GPUs, with or without peer access. */
  void copy(long from, long to, long bytes, long stream);

  /** Waits for the stream's work, and reports its failure. */
  void synchronize(long stream);
}
