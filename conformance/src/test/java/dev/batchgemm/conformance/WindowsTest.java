package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The cross build for Windows, which the profile of this name adds to the kernels' jar. */
@Tag("windows")
class WindowsTest {
  private static final String PLATFORM = "windows-x86_64";

  @TempDir Path folder;

  @Test
  void libraryExportsTheBindingAndNeedsOnlyWindowsOwnDlls() throws Exception {
    String headers = dump("-p");

    assertThat(headers)
        .contains("JNI_OnLoad", "Java_dev_batchgemm_kernels_internal_cpu_NativeKernels_call");
    assertThat(headers.lines().filter(line -> line.contains("DLL Name:")))
        .map(line -> line.split(": ")[1])
        .containsOnly("KERNEL32.dll", "msvcrt.dll");
  }

  /** Whether such a move faults depends on where the stack happens to stand, so no run shows it. */
  @Test
  void noWideMoveNeedsAnAlignedStack() throws Exception {
    assertThat(dump("-d").lines().filter(line -> line.contains("%ymm") || line.contains("%zmm")))
        .isNotEmpty()
        .filteredOn(line -> line.matches(".*vmov(ap[sd]|dqa).*\\(.*"))
        .isEmpty();
  }

  @Test
  void kernelsPassUnderWine() throws Exception {
    Path test = Kernels.linkTest("x86_64-w64-mingw32-g++-posix", PLATFORM, folder);

    String output =
        new Command("wine", test)
            .with("WINEPREFIX", Path.of("target/wine").toAbsolutePath())
            .with("WINEDEBUG", "-all")
            // Wine would else offer to download .NET and a browser, and debug a crash for ever.
            .with("WINEDLLOVERRIDES", "mscoree,mshtml,winedbg.exe,winemenubuilder.exe=")
            .output();

    assertThat(output.lines()).contains("avx2 passed");
  }

  private String dump(String option) throws Exception {
    Path library = Kernels.packaged(PLATFORM, "jniNativeKernels.dll", folder);
    return new Command("x86_64-w64-mingw32-objdump", "--no-show-raw-insn", option, library)
        .output();
  }
}
