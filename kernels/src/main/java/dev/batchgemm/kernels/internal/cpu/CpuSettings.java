package dev.batchgemm.kernels.internal.cpu;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What the user has set for the CPU engines. */
public final class CpuSettings {
  private static final Set<String> WARNED = ConcurrentHashMap.newKeySet();
  private static final OptionalInt THREAD_LIMIT = threadLimit(System.getenv("OMP_NUM_THREADS"));
  private static final int THREADS =
      THREAD_LIMIT.orElse(Runtime.getRuntime().availableProcessors());

  private CpuSettings() {}

  /** Returns {@code OMP_NUM_THREADS} or, without it, the number of processors. */
  public static int threads() {
    return THREADS;
  }

  /** Returns {@code OMP_NUM_THREADS}, if it is set. */
  public static OptionalInt threadLimit() {
    return THREAD_LIMIT;
  }

  /** OpenMP allows a list, whose first number is for the outermost level. */
  static OptionalInt threadLimit(@Nullable String setting) {
    if (setting == null || setting.isBlank()) {
      return OptionalInt.empty();
    }
    String first = setting.split(",", -1)[0].strip();
    if (first.matches("0*[1-9][0-9]{0,8}")) {
      return OptionalInt.of(Integer.parseInt(first));
    }
    warnOnce(
        "OMP_NUM_THREADS is '%s'; expected a positive number. It is ignored.".formatted(setting));
    return OptionalInt.empty();
  }

  /** Returns the engine that {@code batchgemm.cpu} names or, without it, the fastest. */
  static CpuEngine engine() {
    return engine(System.getProperty("batchgemm.cpu", ""), CpuDevice.engines());
  }

  static CpuEngine engine(String setting, List<CpuEngine> available) {
    CpuEngine fastest = available.get(available.size() - 1);
    if (setting.isBlank()) {
      return fastest;
    }
    for (CpuEngine engine : CpuEngine.values()) {
      if (engine.label().equalsIgnoreCase(setting.strip())) {
        if (available.contains(engine)) {
          return engine;
        }
        warnOnce(
            "batchgemm.cpu is '%s', which this machine cannot run. Using %s."
                .formatted(setting, fastest.label()));
        return fastest;
      }
    }
    warnOnce(
        "batchgemm.cpu is '%s'; expected one of %s. Using %s."
            .formatted(
                setting,
                Arrays.stream(CpuEngine.values()).map(CpuEngine::label).toList(),
                fastest.label()));
    return fastest;
  }

  private static void warnOnce(String message) {
    if (WARNED.add(message)) {
      LoggerFactory.getLogger(CpuSettings.class).warn(message);
    }
  }
}
