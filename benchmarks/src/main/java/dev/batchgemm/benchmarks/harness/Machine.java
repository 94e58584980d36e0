package dev.batchgemm.benchmarks.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The machine that a run is on. */
public final class Machine {
  private static final String CPU_INFO = cpuInfo();

  private Machine() {}

  /** Returns processor, threads, system and JDK. */
  public static String describe() {
    String java = System.getProperty("os.name") + ", JDK " + System.getProperty("java.version");
    return "%s, %d threads, %s".formatted(processor(), Threads.count(), java);
  }

  /** Returns the processor's name, or its architecture where the system does not tell. */
  public static String processor() {
    String name = field("model name");
    return name.isEmpty()
        ? System.getProperty("os.arch")
        : "%s (family %s, model %s)".formatted(name, field("cpu family"), field("model"));
  }

  /** Returns the command of another JVM on this one's class path. */
  public static ProcessBuilder jvm(List<String> flags, Class<?> main, String argument) {
    List<String> command = new ArrayList<>(flags);
    command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName(), argument));
    ProcessBuilder jvm = new ProcessBuilder(command);
    // LIBXSMM sets OMP_PROC_BIND in our native environment, which beside MKL would pin the limit's
    // threads to one core. The environment that this JVM started with is the one to hand on.
    jvm.environment().putAll(System.getenv());
    return jvm;
  }

  private static String cpuInfo() {
    try {
      return Files.readString(Path.of("/proc/cpuinfo"));
    } catch (IOException notLinux) {
      return "";
    }
  }

  private static String field(String key) {
    Matcher line = Pattern.compile("(?m)^" + key + "\\s*: *(.*)").matcher(CPU_INFO);
    return line.find() ? line.group(1) : "";
  }
}
