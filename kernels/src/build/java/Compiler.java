import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A C++ compiler that is installed.
 *
 * @param name how it is started
 * @param version what it says of itself
 */
record Compiler(String name, String version) {
  /** Returns the first of these that starts. */
  static Optional<Compiler> firstOf(List<String> names) throws InterruptedException {
    for (String name : names) {
      try {
        return Optional.of(new Compiler(name, output(List.of(name, "--version"))));
      } catch (IOException notInstalled) {
        continue;
      }
    }
    return Optional.empty();
  }

  /** On macOS, {@code g++} is clang too. */
  boolean isClang() {
    return version.contains("clang");
  }

  /** Returns whether ccache stands in for it. */
  boolean isCached() throws IOException {
    for (String folder : System.getenv().getOrDefault("PATH", "").split(File.pathSeparator)) {
      File program = new File(name).isAbsolute() ? new File(name) : new File(folder, name);
      if (program.isFile()) {
        return program.toPath().toRealPath().endsWith("ccache");
      }
    }
    return false;
  }

  /** Returns the macros that are defined for this machine's processor. */
  String hostMacros() throws IOException, InterruptedException {
    return output(List.of(name, "-march=native", "-dM", "-E", "-x", "c++", "-"));
  }

  void run(List<String> arguments) throws IOException, InterruptedException {
    List<String> all = new ArrayList<>(List.of(name));
    all.addAll(arguments);
    if (new ProcessBuilder(all).inheritIO().start().waitFor() != 0) {
      throw new IOException("Failed: " + String.join(" ", all));
    }
  }

  /** Links by way of a file of the objects' names, as Windows allows only short commands. */
  void link(List<Path> objects, List<String> flags, Path library)
      throws IOException, InterruptedException {
    Path names = library.resolveSibling("link-arguments");
    Files.write(
        names, objects.stream().map(o -> '"' + o.toString().replace('\\', '/') + '"').toList());
    List<String> arguments = new ArrayList<>(List.of("@" + names, "-o", library.toString()));
    arguments.addAll(flags);
    run(arguments);
  }

  private static String output(List<String> command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    process.getOutputStream().close();
    String text = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException("Failed: " + String.join(" ", command) + "\n" + text);
    }
    return text;
  }
}
