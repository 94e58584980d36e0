package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.RawGemm;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The sources and the build products of the kernels module. */
final class Kernels {
  static final Path MODULE = Path.of("../kernels").toAbsolutePath().normalize();

  /** Where JavaCPP looks for each platform's folder. */
  static final String PACKAGE = "dev/batchgemm/kernels/internal/cpu/";

  static final String LINUX_LIBRARY = "libjniNativeKernels.so";

  private Kernels() {}

  /** Copies a platform's library from the class path into a folder. */
  static Path packaged(String platform, String library, Path folder) throws IOException {
    Path copy = folder.resolve(library);
    try (InputStream in =
        RawGemm.class.getResourceAsStream("/" + PACKAGE + platform + "/" + library)) {
      assertThat(in).as("%s in JavaCPP's folder for %s", library, platform).isNotNull();
      Files.copy(in, copy);
    }
    return copy;
  }

  /** Links kernel_test.cpp with the very objects that a platform's library was made from. */
  static Path linkTest(String compiler, String platform, Path folder) throws Exception {
    Path program = folder.resolve(platform.startsWith("windows") ? "test.exe" : "test");
    withObjects(compiler, "kernel_test.cpp", platform)
        .and(List.of("-static", "-o", program))
        .output();
    return program;
  }

  /**
   * Links a test double of the library, in which every product is a thousandth off. Returns the
   * folder to put first on the class path.
   */
  static Path linkBroken(Path folder) throws Exception {
    String platform = "linux-x86_64";
    Path library =
        Files.createDirectories(folder.resolve(PACKAGE + platform)).resolve(LINUX_LIBRARY);
    withObjects("g++", "broken_gemm.cpp", platform)
        .and(List.of("binding.o", "-Wl,--wrap=_ZN9batchgemm4callExPx"))
        .and(List.of("-fPIC", "-shared", "-o", library))
        .output();
    return folder;
  }

  private static Command withObjects(String compiler, String source, String platform) {
    return new Command(compiler, "-std=c++17", "-O2", "-Wall", "-Wextra", "-Werror", "-pthread")
        .in(MODULE.resolve("target/native").resolve(platform))
        .and(List.of("-I" + MODULE.resolve("src/main/cpp")))
        .and(List.of(Path.of("src/test/cpp", source).toAbsolutePath(), "@objects"));
  }
}
