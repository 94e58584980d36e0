package dev.batchgemm.kernels.internal.cuda;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.nd4j.linalg.factory.Nd4j;

/** A thread of nd4j-cuda's on one GPU, and so with a stream of its own. */
final class GpuThread implements AutoCloseable {
  private final ExecutorService thread = Executors.newSingleThreadExecutor();

  GpuThread(int ordinal) {
    thread.execute(() -> Nd4j.getAffinityManager().unsafeSetDevice(ordinal));
  }

  <T> CompletableFuture<T> start(Supplier<T> work) {
    return CompletableFuture.supplyAsync(work, thread);
  }

  <T> T get(Supplier<T> work) {
    return start(work).join();
  }

  @Override
  public void close() {
    thread.shutdown();
  }
}
