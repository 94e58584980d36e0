package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Netlib's level-3 testers, as Debian's libblas-test installs them, with our GEMM for BLAS's. */
@Tag("netlib")
class NetlibTest {
  private static final Path TESTERS =
      Path.of(System.getProperty("netlib.testers", "/usr/lib/x86_64-linux-gnu/blas"));
  private static final List<String> TYPES = List.of("s", "d", "c", "z");

  /** Past one step of every kernel that takes several matrices, and a multiple of none. */
  private static final int BATCH = 37;

  /** The testers take nine sizes. All are too small for a native engine to call OpenBLAS. */
  private static final String SIZES = "0 1 2 3 4 7 9 16 19";

  private static Path shim;

  @TempDir Path folder;

  @BeforeAll
  static void buildShim(@TempDir Path shared) throws Exception {
    assertThat(TESTERS.resolve("xblat3s")).as("the tester from libblas-test").exists();
    shim = shared.resolve("libblas_shim.so");
    Path include = Command.JDK.resolve("include");
    Path jvm = Command.JDK.resolve("lib/server");
    new Command("g++", "-std=c++17", "-Wall", "-Wextra", "-Werror", "-fPIC", "-shared", "-o", shim)
        .and(List.of("-I" + include, "-I" + include.resolve("linux"), "src/test/cpp/blas_shim.cpp"))
        .and(List.of("-L" + jvm, "-Wl,-rpath," + jvm, "-ljvm"))
        .output();
  }

  static Stream<Arguments> everyEngineAndType() {
    assertThat(CpuDevice.engines()).as("the engines that load").contains(CpuEngine.PORTABLE);
    return CpuDevice.engines().stream()
        .flatMap(engine -> TYPES.stream().map(type -> Arguments.of(engine, type)));
  }

  @ParameterizedTest
  @MethodSource("everyEngineAndType")
  void gemmPassesAsTheTesterComes(CpuEngine engine, String type) throws Exception {
    String summary = runTester(type, input(type), engine, 0, Command.CLASS_PATH);

    assertThat(summary)
        .contains(routine(type) + "  PASSED THE TESTS OF ERROR-EXITS")
        .contains(routine(type) + "  PASSED THE COMPUTATIONAL TESTS ( 17496 CALLS)")
        .doesNotContain("*****");
  }

  @ParameterizedTest
  @MethodSource("everyEngineAndType")
  void gemmPassesInDenseBatchesOfMoreSizes(CpuEngine engine, String type) throws Exception {
    String input =
        input(type)
            .replaceFirst("(?m)^6( +NUMBER OF VALUES OF N)", "9$1")
            .replaceFirst("0 1 2 3 5 9", SIZES)
            // A dense copy mends a bad leading dimension.
            .replaceFirst("(?m)^T( +LOGICAL FLAG, T TO TEST ERROR EXITS)", "F$1");
    // The Java engine has no kernel across matrices, and would take minutes.
    int batch = engine == CpuEngine.JAVA ? 2 : BATCH;

    assertThat(runTester(type, input, engine, batch, Command.CLASS_PATH))
        .contains(routine(type) + "  PASSED THE COMPUTATIONAL TESTS ( 59049 CALLS)")
        .doesNotContain("*****");
  }

  @Test
  void brokenKernelFailsEveryTester() throws Exception {
    String classPath = Kernels.linkBroken(folder) + File.pathSeparator + Command.CLASS_PATH;
    CpuEngine engine = CpuDevice.preferred(() -> 1).engine();

    for (String type : TYPES) {
      assertThat(runTester(type, input(type), engine, 0, classPath))
          .doesNotContain("PASSED THE COMPUTATIONAL TESTS")
          .containsAnyOf("FAILED ON CALL NUMBER", "BUT WITH MAXIMUM TEST RATIO");
    }
  }

  private static String routine(String type) {
    return type.toUpperCase() + "GEMM";
  }

  /** Returns the tester's own input, with every routine but GEMM switched off. */
  private static String input(String type) throws Exception {
    return Files.readString(TESTERS.resolve(type + "blat3.in"))
        .replaceAll("(?m)^(?!.GEMM )(\\w+ +)T( PUT F)", "$1F$2");
  }

  /** Returns the tester's summary. Its exit status says nothing about the tests. */
  private String runTester(String type, String input, CpuEngine engine, int batch, String classPath)
      throws Exception {
    String options =
        "-Djava.class.path='%s' -Dbatchgemm.cpu=%s -Dshim.batch=%d -XX:+UseSerialGC -XX:TieredStopAtLevel=1"
            .formatted(classPath, engine.label(), batch);
    String output =
        new Command(TESTERS.resolve("xblat3" + type))
            .in(folder)
            .reading(Files.writeString(folder.resolve("input"), input))
            .with("LD_PRELOAD", shim)
            .with("JAVA_TOOL_OPTIONS", options)
            .output();
    assertThat(output).contains("engine: " + engine.label());
    return Files.readString(folder.resolve(type + "blat3.out"));
  }
}
