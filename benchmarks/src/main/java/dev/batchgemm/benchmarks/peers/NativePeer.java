package dev.batchgemm.benchmarks.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.batchgemm.benchmarks.harness.Machine;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;

/**
 * Builds a peer's C++ for this very processor when a benchmark first needs it, so that the
 * project's build depends on no peer. The library stays in JavaCPP's cache for later runs.
 */
public final class NativePeer {
  private static final Map<String, Optional<String>> FAULTS = new HashMap<>();

  private NativePeer() {}

  /**
   * Compiles and loads, once, the resource {@code name.cpp} beside a class.
   *
   * @param flags for the compiler, such as {@code -lxsmm} or {@code -isystem/usr/include/eigen3}
   * @return what went wrong, if anything did
   */
  public static Optional<String> load(Class<?> owner, String name, String... flags) {
    return load(owner, name, System::load, flags);
  }

  /** The same, with another way to load the library's file. */
  static Optional<String> load(
      Class<?> owner, String name, Consumer<String> loader, String... flags) {
    return FAULTS.computeIfAbsent(
        name,
        unused -> {
          try (InputStream in = owner.getResourceAsStream(name + ".cpp")) {
            byte[] source = Objects.requireNonNull(in, name).readAllBytes();
            int version =
                Objects.hash(Arrays.hashCode(source), Machine.processor(), List.of(flags));
            Path folder = Loader.getCacheDir().toPath().resolve("batchgemm-peers");
            Path library =
                folder.resolve(System.mapLibraryName(name + Integer.toHexString(version)));
            if (!Files.exists(library)) {
              compile(source, library, flags);
            }
            loader.accept(library.toString());
            return Optional.empty();
          } catch (IOException | UnsatisfiedLinkError e) {
            return Optional.of(String.valueOf(e.getMessage()));
          }
        });
  }

  private static void compile(byte[] source, Path library, String... flags) throws IOException {
    Path draft = Files.createTempFile(Files.createDirectories(library.getParent()), "draft", null);
    List<String> command = new ArrayList<>(List.of(System.getenv().getOrDefault("CXX", "g++")));
    command.addAll(List.of("-std=c++17", "-O3", "-march=native", "-fopenmp", "-fPIC", "-shared"));
    command.addAll(List.of("-Wall", "-Wextra", "-Werror", "-o", draft.toString(), "-xc++", "-"));
    command.addAll(List.of(flags));
    try (Stream<Path> headers = Files.walk(Path.of(System.getProperty("java.home"), "include"))) {
      headers.filter(Files::isDirectory).forEach(folder -> command.add("-I" + folder));
      Process compiler = new ProcessBuilder(command).redirectErrorStream(true).start();
      compiler.getOutputStream().write(source);
      compiler.getOutputStream().close();
      String output = new String(compiler.getInputStream().readAllBytes(), UTF_8);
      if (compiler.onExit().join().exitValue() != 0) {
        throw new IOException(
            output.lines().filter(l -> l.contains("error")).findFirst().orElse(output));
      }
      Files.move(draft, library, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
