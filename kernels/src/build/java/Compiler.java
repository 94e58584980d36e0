import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * Runs the C++ compiler, but not for a unit whose command, source and headers are unchanged.
 *
 * @param command the compiler, and the flags of every run
 * @param work the folder of the object files
 */
record Compiler(List<String> command, Path work) {
  /** Returns whether a program of this name starts. */
  static boolean exists(String name) throws InterruptedException {
    try {
      output(List.of(name, "--version"));
      return true;
    } catch (IOException notInstalled) {
      return false;
    }
  }

  /** Returns the macros that are defined for this machine's processor. */
  String hostMacros() throws IOException, InterruptedException {
    return output(with(List.of("-march=native", "-dM", "-E", "-x", "c++", "-")));
  }

  Path object(Unit unit) {
    return work.resolve(unit.name() + ".o");
  }

  boolean isCurrent(Unit unit) throws IOException, NoSuchAlgorithmException {
    return Files.exists(object(unit))
        && Files.exists(stamp(unit))
        && Files.exists(dependencies(unit))
        && Files.readString(stamp(unit)).equals(state(unit));
  }

  void compile(Unit unit) throws IOException, InterruptedException, NoSuchAlgorithmException {
    Files.deleteIfExists(stamp(unit));
    run(arguments(unit));
    Files.writeString(stamp(unit), state(unit));
  }

  void run(List<String> arguments) throws IOException, InterruptedException {
    List<String> all = with(arguments);
    if (new ProcessBuilder(all).inheritIO().start().waitFor() != 0) {
      throw new IOException("Failed: " + String.join(" ", all));
    }
  }

  private List<String> arguments(Unit unit) {
    List<String> arguments = new ArrayList<>(unit.flags());
    arguments.addAll(List.of("-MMD", "-MT", "unit", "-MF", dependencies(unit).toString()));
    arguments.addAll(List.of("-c", unit.source().toString(), "-o", object(unit).toString()));
    return arguments;
  }

  /** Digests the command, and each file that the unit read when it was last compiled. */
  private String state(Unit unit) throws IOException, NoSuchAlgorithmException {
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    digest.update(with(arguments(unit)).toString().getBytes(UTF_8));
    String rule = Files.readString(dependencies(unit)).replaceAll("^unit:|\\\\\\R", " ");
    for (String name : rule.trim().split("(?<!\\\\)\\s+")) {
      Path file = Path.of(name.replaceAll("\\\\([ #])", "$1").replace("$$", "$"));
      if (Files.exists(file)) {
        digest.update(Files.readAllBytes(file));
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  private Path stamp(Unit unit) {
    return work.resolve(unit.name() + ".stamp");
  }

  private Path dependencies(Unit unit) {
    return work.resolve(unit.name() + ".d");
  }

  private List<String> with(List<String> arguments) {
    List<String> all = new ArrayList<>(command);
    all.addAll(arguments);
    return all;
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
