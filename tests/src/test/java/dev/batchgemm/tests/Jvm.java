package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs a program in a new JVM, on this one's class path or a changed one. */
final class Jvm {
  private final Path folder;
  private final List<String> classPath =
      new ArrayList<>(
          Arrays.asList(System.getProperty("java.class.path").split(File.pathSeparator)));
  private final List<String> options =
      new ArrayList<>(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
  private final Map<String, String> environment = new HashMap<>();

  /** What a program printed and logged. */
  record Output(List<String> lines) {
    List<String> warnings() {
      return lines.stream().filter(line -> line.contains("WARN dev.batchgemm")).toList();
    }

    List<String> startUpLines() {
      return lines.stream().filter(line -> line.contains(" - BatchGemm: ")).toList();
    }
  }

  /** Takes a folder for files that the run needs. */
  Jvm(Path folder) {
    this.folder = folder;
  }

  Jvm with(String... more) {
    options.addAll(List.of(more));
    return this;
  }

  Jvm withVariable(String name, String value) {
    environment.put(name, value);
    return this;
  }

  /** Puts a resource before all others of its name. */
  Jvm withResource(String name, String content) throws IOException {
    Path file = folder.resolve("first").resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, content);
    classPath.add(0, folder.resolve("first").toString());
    return this;
  }

  /** Leaves out the jars or folders that hold these classes. */
  Jvm without(Class<?>... members) {
    for (Class<?> member : members) {
      assertThat(classPath.remove(home(member).toString())).isTrue();
    }
    return this;
  }

  /** Replaces the jar or folder of a class by a jar of this name that lacks some files. */
  Jvm repacking(Class<?> member, String jar, String droppedPart) throws IOException {
    Path home = home(member);
    try (FileSystem zip = Files.isDirectory(home) ? null : FileSystems.newFileSystem(home);
        FileSystem target =
            FileSystems.newFileSystem(folder.resolve(jar), Map.of("create", "true"))) {
      Path root = zip == null ? home : zip.getPath("/");
      try (Stream<Path> files = Files.walk(root)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          Path copy = target.getPath("/" + root.relativize(file));
          if (!copy.toString().contains(droppedPart)) {
            Files.createDirectories(copy.getParent());
            Files.copy(file, copy);
          }
        }
      }
    }
    classPath.add(folder.resolve(jar).toString());
    return without(member);
  }

  /** Fails unless the program ends, and with status 0. */
  Output run(Class<?> program, Object... arguments) throws IOException, InterruptedException {
    return run(Path.of(System.getProperty("java.home")), program.getName(), arguments);
  }

  /** Does the same on the JDK in this folder, for a class's name or a source file. */
  Output run(Path jdk, String program, Object... arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(jdk.resolve("bin/java").toString());
    command.addAll(options);
    command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath), program));
    Arrays.stream(arguments).map(Object::toString).forEach(command::add);
    Path log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    Process process = builder.directory(folder.toFile()).start();
    try {
      assertThat(process.waitFor(20, TimeUnit.MINUTES)).as("the program ends").isTrue();
      assertThat(process.exitValue()).as(Files.readString(log)).isZero();
      return new Output(Files.readAllLines(log));
    } finally {
      process.destroyForcibly();
    }
  }

  /** Returns the jar or folder that holds a class. */
  static Path home(Class<?> member) {
    try {
      return Path.of(member.getProtectionDomain().getCodeSource().getLocation().toURI());
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }
}
