package dev.batchgemm.benchmarks.harness;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Makes JMH run its iterations on the thread that asked for them. OpenMP keeps a team of workers
 * for each thread that calls it, and stops spinning once it has more workers than cores; a fresh
 * JMH thread per point would so slow the peers down.
 */
public final class CallingThread extends ThreadPoolExecutor {
  private static final BlockingQueue<Runnable> TASKS = new LinkedBlockingQueue<>();

  /** JMH calls this constructor by reflection. The pool never starts a thread. */
  public CallingThread(int unusedThreads, String unusedName) {
    super(0, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>());
  }

  /** Runs JMH on another thread, and its iterations on this one. */
  static <T> T serve(Callable<T> jmh) {
    System.setProperty("jmh.executor", "CUSTOM");
    System.setProperty("jmh.executor.class", CallingThread.class.getName());
    FutureTask<T> run = new FutureTask<>(jmh);
    // The finished run is the last task: it marks the end.
    Runnable control =
        () -> {
          run.run();
          TASKS.add(run);
        };
    new Thread(control, "jmh-control").start();
    try {
      for (Runnable task = TASKS.take(); !task.equals(run); task = TASKS.take()) {
        task.run();
      }
      return run.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the benchmark was interrupted", e);
    } catch (ExecutionException e) {
      throw new IllegalStateException("JMH failed", e);
    }
  }

  @Override
  public void execute(Runnable task) {
    TASKS.add(task);
  }
}
