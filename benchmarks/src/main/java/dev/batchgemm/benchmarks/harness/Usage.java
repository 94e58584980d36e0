package dev.batchgemm.benchmarks.harness;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.bytedeco.javacpp.Pointer;

/** How much memory this process uses. */
public final class Usage {
  private Usage() {}

  /** Returns the bytes that this thread takes from the Java heap during a call. */
  public static double heapBytes(Runnable call) {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    call.run();
    return (double) (threads.getCurrentThreadAllocatedBytes() - before);
  }

  /** Returns the most resident memory, in bytes, that a watcher sees while a call runs. */
  public static double peakResidentBytes(Runnable call) {
    AtomicBoolean done = new AtomicBoolean();
    CompletableFuture<Long> peak =
        CompletableFuture.supplyAsync(
            () -> {
              long most = Pointer.physicalBytes();
              while (!done.get()) {
                LockSupport.parkNanos(1_000_000);
                most = Math.max(most, Pointer.physicalBytes());
              }
              return most;
            });
    try {
      call.run();
    } finally {
      done.set(true);
    }
    return peak.join().doubleValue();
  }
}
