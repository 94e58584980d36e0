package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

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
  @TempDir Path folder;

  @Test
  void libraryLiesBesideThatOfX86AndUsesNeon() throws Exception {
    Path x86 = Files.createDirectory(folder.resolve("x86"));
    assertThat(Kernels.packaged("linux-x86_64", Kernels.LINUX_LIBRARY, x86)).isNotEmptyFile();
    Path library = Kernels.packaged("linux-arm64", Kernels.LINUX_LIBRARY, folder);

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
