package dev.batchgemm.benchmarks.harness;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * The other threads of this process and of its children. A library's workers spin for a while after
 * its last call, and the JIT compiles in the background; either would take a core from the next
 * contender.
 */
final class OtherThreads {
  /** Longer than the longest spin of a peer: 200 ms, by Intel's OpenMP. */
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

  private OtherThreads() {}

  /** Returns once no other thread runs or, where the system does not tell, after a pause. */
  static void awaitSleep() {
    ProcessHandle self = ProcessHandle.current();
    List<File> processes =
        Stream.concat(Stream.of(self), self.children())
            .map(process -> new File("/proc/" + process.pid() + "/task"))
            .toList();
    long start = System.nanoTime();
    while (System.nanoTime() - start < PATIENCE_NANOS && running(processes) != 1) {
      LockSupport.parkNanos(TimeUnit.MICROSECONDS.toNanos(500));
    }
  }

  private static long running(List<File> processes) {
    return processes.stream()
        .flatMap(process -> Stream.ofNullable(process.listFiles()).flatMap(Stream::of))
        .filter(thread -> isRunning(thread.toPath()))
        .count();
  }

  private static boolean isRunning(Path thread) {
    try {
      String stat = Files.readString(thread.resolve("stat"), StandardCharsets.ISO_8859_1);
      return stat.startsWith(") R", stat.lastIndexOf(')'));
    } catch (IOException ended) {
      return false;
    }
  }
}
