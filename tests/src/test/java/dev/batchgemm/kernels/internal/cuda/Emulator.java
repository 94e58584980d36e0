package dev.batchgemm.kernels.internal.cuda;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/**
 * Compiles any family's shipped kernel for the host, and runs it under {@code emulator.cpp}.
 *
 * <p>Beside {@code x.cu}, tests may have two resources. {@code x.footprint.h} defines {@code
 * emulated_footprint} of {@code host_cuda.h}, which turns on bounds checks. {@code x.any.cpp}
 * defines that and {@code emulated_kernel} for all specialisations at once, to save compilations.
 */
public final class Emulator {
  private static final Path ROOT = Path.of("target", "cuda-emulator").toAbsolutePath();
  private static final Map<String, Path> ANY = new ConcurrentHashMap<>();
  private static final Map<String, Path> BUILT = new ConcurrentHashMap<>();
  private static final Path RUNTIME =
      build(SourceFiles.expand("cuda/emulator.cpp"), List.of("-O2"), List.of());

  static {
    System.load(RUNTIME.toString());
  }

  private Emulator() {}

  /** Returns the grid's first fault, or an empty string. */
  static native String launch(
      String library,
      String name,
      int blocks,
      int threads,
      int sharedBytes,
      long[] arguments,
      int skippedBarrier);

  /** Returns a library that runs a kernel: its file's {@code any.cpp}, if there is one. */
  public static Path library(KernelSource source) {
    String any = beside(source, ".any.cpp");
    return SourceFiles.exists(any)
        ? ANY.computeIfAbsent(any, file -> kernels(SourceFiles.expand(file), "-O1"))
        : specialised(source);
  }

  /** Returns exactly the text that NVRTC gets, compiled for the host. */
  public static Path specialised(KernelSource source) {
    String footprint = beside(source, ".footprint.h");
    return kernels(
        source.text()
            + (SourceFiles.exists(footprint) ? SourceFiles.read(footprint) : "")
            + "void emulated_kernel(const void* args) {\n"
            + "  batchgemm::BATCHGEMM_NAME(*static_cast<const batchgemm::Arguments*>(args));\n}\n",
        "-O0");
  }

  /** Compiles a text that defines {@code emulated_kernel}, with each access reported. */
  public static Path kernels(String text, String... options) {
    List<String> all = new ArrayList<>(List.of(options));
    all.addAll(List.of("-fsanitize=thread,alignment", "-fno-strict-aliasing"));
    all.add("--param=tsan-instrument-func-entry-exit=0");
    all.addAll(List.of("-ffp-contract=off", "-Wno-unknown-pragmas"));
    return build(SourceFiles.expand("cuda/host_cuda.h") + text, all, List.of(RUNTIME.toString()));
  }

  /** Builds a library that calls the emulator. */
  static Path linked(String file, String... linkerOptions) {
    List<String> all = new ArrayList<>(List.of(linkerOptions));
    all.add(RUNTIME.toString());
    return build(SourceFiles.expand(file), List.of("-O1"), all);
  }

  private static String beside(KernelSource source, String ending) {
    return source.file().replaceFirst("\\.cu$", ending);
  }

  /** Keeps each library under a digest of all that went into it, also for the next run. */
  private static Path build(String text, List<String> options, List<String> linkerOptions) {
    byte[] all = (text + options + linkerOptions).getBytes(StandardCharsets.UTF_8);
    return BUILT.computeIfAbsent(
        UUID.nameUUIDFromBytes(all).toString(),
        key -> {
          // Another JVM of the same run may be building it.
          try (FileChannel lock =
              FileChannel.open(
                  Files.createDirectories(ROOT).resolve(key + ".lock"), CREATE, WRITE)) {
            lock.lock();
            return build(ROOT.resolve(key + ".so"), text, options, linkerOptions);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  /** Links apart from compiling, which keeps the sanitizers' libraries out. */
  private static Path build(
      Path library, String text, List<String> options, List<String> linkerOptions)
      throws IOException {
    if (!Files.exists(library)) {
      Path folder = Files.createTempDirectory(ROOT, "build");
      Files.writeString(folder.resolve("code.cpp"), text);
      Path jni = Path.of(System.getProperty("java.home"), "include");
      List<String> flags =
          new ArrayList<>(List.of("-std=c++17", "-fPIC", "-Wall", "-Wextra", "-Werror"));
      flags.addAll(List.of("-I" + jni, "-I" + jni.resolve("linux"), "-c", "code.cpp"));
      compile(folder, flags, options);
      compile(folder, List.of("-shared", "-ocode.so", "code.o"), linkerOptions);
      Files.move(folder.resolve("code.so"), library, StandardCopyOption.ATOMIC_MOVE);
    }
    return library;
  }

  private static void compile(Path folder, List<String> first, List<String> last)
      throws IOException {
    List<String> command = Stream.of(List.of("g++"), first, last).flatMap(List::stream).toList();
    Process compiler =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String messages = new String(compiler.getInputStream().readAllBytes());
    assertThat(compiler.onExit().join().exitValue()).as("%s%n%s", command, messages).isZero();
  }
}
