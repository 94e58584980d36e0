package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.RawGemm;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The cross build for Linux on aarch64, which the profile of this name adds to the kernels' jar.
 */
@Tag("aarch64")
class Aarch64Test {
  private static final String LIBRARY = "internal/cpu/%s/libjniNativeKernels.so";

  @TempDir Path folder;

  @Test
  void libraryLiesBesideThatOfX86AndUsesNeon() throws Exception {
    assertThat(RawGemm.class.getResource(LIBRARY.formatted("linux-x86_64"))).isNotNull();
    Path library = folder.resolve("library.so");
    try (InputStream in = RawGemm.class.getResourceAsStream(LIBRARY.formatted("linux-arm64"))) {
      assertThat(in).as("the library in JavaCPP's folder for aarch64").isNotNull();
      Files.copy(in, library);
    }

    String code = new Command("aarch64-linux-gnu-objdump", "-d", library).output();

    assertThat(code.contains("elf64-littleaarch64")).as("built for aarch64").isTrue();
    assertThat(code.contains("<Java_dev_batchgemm_kernels_internal_cpu_NativeKernels_call"))
        .as("has the binding")
        .isTrue();
    assertThat(code.lines().anyMatch(line -> line.matches(".*fmla\\s+v\\d+\\.4s.*")))
        .as("multiplies vectors of floats")
        .isTrue();
  }

  @Test
  void kernelsPassOnTheOldestArmv8() throws Exception {
    Path test = Kernels.linkTest("aarch64-linux-gnu-g++", "linux-arm64", folder);

    assertThat(new Command("qemu-aarch64", "-cpu", "cortex-a53", test).output())
        .isEqualTo("portable passed\n");
  }
}
