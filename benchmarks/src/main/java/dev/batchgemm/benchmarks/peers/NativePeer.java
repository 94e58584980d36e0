package dev.batchgemm.benchmarks.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.batchgemm.benchmarks.harness.Contender;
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
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;

/**
 * Builds a peer's C++ for this very processor when a benchmark first needs it, so that the
 * project's build depends on no peer. The library stays in JavaCPP's cache for later runs.
 *
 * @param owner the class beside which the source lies
 * @param name the resource {@code name.cpp}
 * @param needs what a user must install for it
 * @param flags for the compiler, such as {@code -lxsmm} or {@code -isystem/usr/include/eigen3}
 */
public record NativePeer(Class<?> owner, String name, String needs, List<String> flags) {
  private static final Map<String, Optional<String>> FAULTS = new HashMap<>();

  /** Returns a contender that calls the library or, if that does not build, an absent one. */
  public Contender ifBuilt(String contender, Supplier<Contender> built) {
    return ifBuilt(contender, System::load, built);
  }

  /** The same, with another way to load the library's file. */
  Contender ifBuilt(String contender, Consumer<String> loader, Supplier<Contender> built) {
    return FAULTS
        .computeIfAbsent(name, unused -> load(loader))
        .map(fault -> Contender.absent(contender, "it needs %s (%s)".formatted(needs, fault)))
        .orElseGet(built);
  }

  /** Returns what went wrong, if anything did. */
  private Optional<String> load(Consumer<String> loader) {
    try (InputStream in = owner.getResourceAsStream(name + ".cpp")) {
      byte[] source = Objects.requireNonNull(in, name).readAllBytes();
      int version = Objects.hash(Arrays.hashCode(source), Machine.processor(), flags);
      Path folder = Loader.getCacheDir().toPath().resolve("batchgemm-peers");
      Path library = folder.resolve(System.mapLibraryName(name + Integer.toHexString(version)));
      if (!Files.exists(library)) {
        compile(source, library);
      }
      loader.accept(library.toString());
      return Optional.empty();
    } catch (IOException | UnsatisfiedLinkError e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  private void compile(byte[] source, Path library) throws IOException {
    Path draft = Files.createTempFile(Files.createDirectories(library.getParent()), "draft", null);
    List<String> command = new ArrayList<>(List.of(System.getenv().getOrDefault("CXX", "g++")));
    command.addAll(List.of("-std=c++17", "-O3", "-march=native", "-fopenmp", "-fPIC", "-shared"));
    command.addAll(List.of("-Wall", "-Wextra", "-Werror", "-o", draft.toString(), "-xc++", "-"));
    command.addAll(flags);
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
