package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.module.ModuleDescriptor.Version;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bytedeco.javacpp.Loader;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Our libraries for Linux load on every system on which ND4J's does. */
@Tag("symbols")
class SymbolVersionsTest {
  private static final Pattern IMPORT = Pattern.compile(" UND (\\S+)@([A-Z]+)_([\\d.]+)");
  private static final Pattern NEEDED = Pattern.compile("\\(NEEDED\\).*\\[(.+)]");

  /** A symbol from another library, such as memcpy of GLIBC 2.14. */
  private record Import(String symbol, String family, Version version) {}

  @TempDir Path folder;

  static List<String> platforms() {
    List<String> platforms = new ArrayList<>(List.of("linux-x86_64"));
    String forArm = "/" + Kernels.PACKAGE + "linux-arm64/" + Kernels.LINUX_LIBRARY;
    if (SymbolVersionsTest.class.getResource(forArm) != null) {
      platforms.add("linux-arm64");
    }
    return platforms;
  }

  @ParameterizedTest
  @MethodSource("platforms")
  void noSymbolIsNewerThanThoseOfNd4j(String platform) throws Exception {
    Map<String, Version> newest =
        imports(nd4j()).stream()
            .collect(
                Collectors.toMap(
                    Import::family,
                    Import::version,
                    BinaryOperator.maxBy(Comparator.<Version>naturalOrder())));
    assertThat(newest)
        .containsEntry("GLIBC", Version.parse("2.27"))
        .containsEntry("GLIBCXX", Version.parse("3.4.22"));
    // That libstdc++, GCC 6's, has this too.
    newest.put("CXXABI", Version.parse("1.3.10"));

    assertThat(imports(Kernels.packaged(platform, Kernels.LINUX_LIBRARY, folder)))
        .isNotEmpty()
        .filteredOn(
            each ->
                !newest.containsKey(each.family())
                    || each.version().compareTo(newest.get(each.family())) > 0)
        .as("the symbols that are newer than %s", newest)
        .isEmpty();
  }

  @ParameterizedTest
  @MethodSource("platforms")
  void onlyTheSystemsOwnLibrariesAreNeeded(String platform) throws Exception {
    Path library = Kernels.packaged(platform, Kernels.LINUX_LIBRARY, folder);

    assertThat(NEEDED.matcher(new Command("readelf", "-d", library).output()).results())
        .map(match -> match.group(1))
        .isNotEmpty()
        .allMatch(name -> name.matches("(lib(c|m|gcc_s|stdc\\+\\+)|ld-linux.*)\\.so\\.\\d"));
  }

  private static Path nd4j() throws Exception {
    File library =
        Loader.cacheResource(
            SymbolVersionsTest.class,
            "/org/nd4j/linalg/cpu/nativecpu/bindings/linux-x86_64/libnd4jcpu.so");
    assertThat(library).as("ND4J's library").isNotNull();
    return library.toPath();
  }

  private static List<Import> imports(Path library) throws Exception {
    return IMPORT
        .matcher(new Command("readelf", "--dyn-syms", "--wide", library).output())
        .results()
        .map(match -> new Import(match.group(1), match.group(2), Version.parse(match.group(3))))
        .toList();
  }
}
