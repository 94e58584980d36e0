package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The program that builds the native library, on a few lines of C++ in place of the kernels. */
@Tag("native-build")
class NativeBuildTest {
  @TempDir Path temporary;
  private Path folder;

  @BeforeEach
  void writeSources() throws IOException {
    folder = temporary.resolve("with a space");
    String exports = "runtime/exports.h";
    write(exports, Files.readString(Kernels.MODULE.resolve("src/main/cpp").resolve(exports)));
    write("simd/narrow.h", "// BUILD any\n");
    write("simd/common.h", "// BUILD x86_64 -msse2\n");
    write("simd/extinct.h", "// BUILD x86_64 -msse2 -mavx512er\n");
    write("value.h", "constexpr int kValue = 1;\n");
    write("plain.cpp", "#include \"value.h\"\nint plain() { return kValue; }\n");
    write("wide.simd.cpp", "namespace BATCHGEMM_SET { int wide() { return 2; } }\n");
  }

  @Test
  void aWarningFailsCiButNotAUsersBuild() throws Exception {
    write("plain.cpp", "int plain(int unused) { return 0; }\n");

    assertThat(build("host").output()).contains("-Wunused-parameter");
    assertThat(library("linux-x86_64")).exists();

    Command.Outcome inCi = build("host").with("CI", true).run();
    assertThat(inCi.status()).isNotZero();
    assertThat(inCi.output()).contains("-Werror=unused-parameter");
  }

  @Test
  void anEditCompilesOnlyWhatDependsOnIt() throws Exception {
    assertThat(build("all").output()).contains("5 of 5 units");
    assertThat(build("all").output()).isEmpty();

    write("value.h", "constexpr int kValue = 3;\n");

    assertThat(build("all").output()).contains("1 of 5 units");
  }

  @Test
  void aFullBuildAfterOneForThisMachineHoldsEverySetAndNoOlderLibrary() throws Exception {
    build("host").output();
    assertThat(symbols()).contains("common::wide").doesNotContain("narrow::", "extinct::");
    Files.createDirectories(library("linux-arm64").getParent());
    Files.writeString(library("linux-arm64"), "from sources that have changed since");

    build("all").output();

    assertThat(symbols()).contains("narrow::wide", "common::wide", "extinct::wide");
    assertThat(library("linux-arm64")).doesNotExist();
  }

  @Test
  void anUnknownSetIsRefusedWithTheNamesOfAll() throws Exception {
    Command.Outcome outcome = build("avx3").run();

    assertThat(outcome.status()).isNotZero();
    assertThat(outcome.output()).contains("'avx3'", "[narrow, common, extinct]");
  }

  @Test
  void onlyTheUnitsThatAreNamedGoUnoptimised() throws Exception {
    write(
        "wide.simd.cpp",
        "#ifdef __OPTIMIZE__\nnamespace BATCHGEMM_SET { int fast() { return 2; } }\n#endif\n");

    build("all", "-Dnative.flags=-O1", "-Dnative.unoptimised=linux-x86_64/.*extinct").output();

    assertThat(symbols()).contains("narrow::fast", "common::fast").doesNotContain("extinct::");
  }

  /** Each kind has enough units for a precompiled header. */
  @Test
  void optimisedAndUnoptimisedUnitsOfOneSetStayCurrent() throws Exception {
    write("many.simd.cpp", "// VARIANTS A B C D E V W X Y Z\n");
    String[] settings = {"-Dnative.flags=-O1", "-Dnative.unoptimised=.*[.][V-Z]"};

    assertThat(build("narrow", settings).output()).contains("13 of 13 units");
    assertThat(build("narrow", settings).output()).isEmpty();
  }

  private Command build(String sets, String... settings) {
    String builder = "target/native-builder" + File.pathSeparator + Command.CLASS_PATH;
    return new Command(Command.JAVA, "-XX:TieredStopAtLevel=1", "-cp", builder)
        .in(Kernels.MODULE)
        .with("CI", false)
        .and(List.of("-Dnative.sets=" + sets, "-Dnative.sources=" + folder.resolve("cpp")))
        .and(List.of("-Dnative.work=" + folder, "-Dnative.output=" + folder))
        .and(settings.length > 0 ? List.of(settings) : List.of("-Dnative.flags=-O0"))
        .and(List.of("NativeBuild"));
  }

  private String symbols() throws Exception {
    return new Command("nm", "-C", library("linux-x86_64")).output();
  }

  private Path library(String platform) {
    return folder.resolve(Kernels.PACKAGE + platform).resolve(Kernels.LINUX_LIBRARY);
  }

  private void write(String name, String text) throws IOException {
    Path file = folder.resolve("cpp").resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }
}
