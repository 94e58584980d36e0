package dev.batchgemm.kernels.internal.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import jcuda.nvptxcompiler.JNvPTXCompiler;
import jcuda.nvptxcompiler.nvPTXCompilerHandle;

/** Checks any family's kernels with NVRTC and ptxas. Its users are named {@code *OnNvrtc}. */
public final class RealCompiler {
  private static final List<Integer> ARCHITECTURES = List.of(70, 80, 90);
  private static final String NO_SPILLS =
      " 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads";

  // CUDA 11.6 does not know sm_90, so the ptxas of 11.8 stands in for a newer driver's. JCuda looks
  // on the library path, which the profile sets to this folder, before its own jar.
  static {
    DriverDouble.load();
    Path folder = DriverDouble.UNPACKED.resolve("lib");
    try {
      Files.copy(
          folder.resolve("libJNvPTXCompiler-11.8.0-linux-x86_64.so"),
          folder.resolve("libJNvPTXCompiler-11.6.1-linux-x86_64.so"),
          StandardCopyOption.REPLACE_EXISTING);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private RealCompiler() {}

  /** Asserts that each compiles and keeps all its values in registers. Architectures take turns. */
  public static void checkInRegisters(Stream<? extends KernelSpec> specs) {
    check(specs, NO_SPILLS);
  }

  /** The same on every architecture, for the kernels that need the most registers. */
  public static void checkInRegistersEverywhere(Stream<? extends KernelSpec> specs) {
    checkInRegisters(specs.flatMap(spec -> ARCHITECTURES.stream().map(any -> spec)));
  }

  /** Asserts that each compiles, with no warning. Architectures take turns. */
  public static void check(Stream<? extends KernelSpec> specs) {
    check(specs, "registers");
  }

  private static void check(Stream<? extends KernelSpec> specs, String expected) {
    List<KernelSource> sources = specs.map(KernelSpec::source).toList();
    IntStream.range(0, sources.size())
        .parallel()
        .forEach(
            i -> {
              int architecture = ARCHITECTURES.get(i % ARCHITECTURES.size());
              Nvrtc.Compiled compiled = Nvrtc.compile(sources.get(i), architecture);
              assertThat(
                      compiled.log() + (architecture == 90 ? assembleForSm90(compiled.ptx()) : ""))
                  .as(sources.get(i).name())
                  .contains("sm_" + architecture, expected)
                  .doesNotContain("warning");
            });
  }

  private static String assembleForSm90(String ptx) {
    nvPTXCompilerHandle ptxas = new nvPTXCompilerHandle();
    byte[] text = (ptx + '\0').getBytes(UTF_8);
    assertThat(JNvPTXCompiler.nvPTXCompilerCreate(ptxas, text.length - 1, text)).isZero();
    String[] options = {"--gpu-name=sm_90", "--verbose"};
    assertThat(JNvPTXCompiler.nvPTXCompilerCompile(ptxas, options.length, options)).isZero();
    long[] size = new long[1];
    assertThat(JNvPTXCompiler.nvPTXCompilerGetInfoLogSize(ptxas, size)).isZero();
    byte[] log = new byte[(int) size[0] + 1];
    assertThat(JNvPTXCompiler.nvPTXCompilerGetInfoLog(ptxas, log)).isZero();
    assertThat(JNvPTXCompiler.nvPTXCompilerDestroy(ptxas)).isZero();
    return new String(log, UTF_8);
  }
}
