package dev.batchgemm.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.benchmarks.gemm.Ours;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.kernels.RawGemm;
import dev.batchgemm.ops.BatchGemm;
import java.io.File;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  @TempDir Path folder;

  private int run(String... arguments) {
    String[] all =
        Stream.concat(Stream.of("--out=" + folder), Stream.of(arguments)).toArray(String[]::new);
    return new Main().execute(new PrintWriter(out, true), new PrintWriter(err, true), all);
  }

  @Test
  void runStoresFiguresAndLeavesTargetsWithoutTheirPeerUnjudged() throws Exception {
    assertThat(
            run(
                "square",
                "-b",
                "--sample=1",
                "-t",
                "float",
                "-s",
                "1-2",
                "-x",
                "stock,LIBXSMM,limit"))
        .isZero();

    assertThat(Files.readAllLines(folder.resolve("square.csv")))
        .hasSize(2)
        .startsWith("series,point,ours,spread");
    assertThat(err.toString()).contains("square 1/2: float 1");
    assertThat(out.toString())
        .contains(
            "LIBXSMM is left out", "a sample of 1 of 2", "Spread between", "| not measured | float")
        .doesNotContain("| held", "missed");
  }

  @Test
  void storedFiguresRefreshOnlyTheGeneratedPartsOfAPage() throws Exception {
    Files.writeString(
        folder.resolve("square.csv"),
        "series,point,ours,LIBXSMM/plain,limit/plain\nfloat,4,0.002,0.006,0.001\n");
    Files.writeString(folder.resolve("square.txt"), "A $1 machine\n");
    Path page = Files.createDirectory(folder.resolve("docs")).resolve("page.md");
    String parts =
        Stream.of("square", "set-up", "targets")
            .map("<!-- begin %1$s -->stale<!-- end %1$s -->\n"::formatted)
            .reduce("", String::concat);
    Files.writeString(page, "Before.\n" + parts + "<!-- begin other -->kept<!-- end other -->\n");

    assertThat(run("square", "--only-report", "--page=" + page)).isZero();

    assertThat(Files.readString(page))
        .startsWith("Before.\n")
        .containsPattern("\\| +4 \\| +2000 \\| +3.00 \\| +3.00 \\| +0.500 \\|")
        .contains("- A $1 machine", "(charts/square-float.png)", "kept")
        .contains("| held | float, sizes 1 to 16 | × plain: mean ≥ 1.8 | 3.00 over 1 point |")
        .contains(
            "| **missed** | float, sizes 1 to 16 | of limit, capped at 1: mean ≥ 0.85 | 0.500")
        .doesNotContain("stale");
    assertThat(ImageIO.read(page.resolveSibling("charts/square-float.png").toFile())).isNotNull();
  }

  @Test
  void pageGetsOnlyTheChartsThatItLinksTo() throws Exception {
    Files.writeString(
        folder.resolve("square.csv"), "series,point,ours,limit/plain\nfloat,4,2,1\ndouble,4,2,1\n");
    Files.writeString(folder.resolve("square.txt"), "");
    Path page = Files.writeString(folder.resolve("page.md"), "![](charts/square-double.png)");

    assertThat(run("square", "--only-report", "--page=" + page)).isZero();

    assertThat(folder.resolve("charts").toFile().list()).containsExactly("square-double.png");
  }

  @Test
  void pageGetsTheVerdictsOfTheSuitesThatItShowsOrElseOfAll() throws Exception {
    for (String suite : new String[] {"square", "avx2"}) {
      Files.writeString(
          folder.resolve(suite + ".csv"), "series,point,ours,LIBXSMM/plain\nfloat,4,1,3\n");
      Files.writeString(folder.resolve(suite + ".txt"), "");
    }
    String targets = "<!-- begin targets --><!-- end targets -->\n";
    Path summary = Files.writeString(folder.resolve("summary.md"), targets);
    Path one =
        Files.writeString(
            folder.resolve("one.md"), targets + "<!-- begin avx2 --><!-- end avx2 -->\n");

    assertThat(run("square", "avx2", "--only-report", "--page=" + summary, "--page=" + one))
        .isZero();

    assertThat(Files.readString(summary)).contains("AVX2 on both sides", "sizes 1 to 16");
    assertThat(Files.readString(one))
        .contains("AVX2 on both sides")
        .doesNotContain("sizes 1 to 16");
  }

  @ParameterizedTest
  @CsvSource({
    "sqare, suite is 'sqare'",
    "--types=int, type is 'int'",
    "--sizes=9-3, size is '9-3'",
    "--sizes=999, no point of [square]",
    "--sample=0, sample is '0'",
    "--release=missing.jar, release is 'missing.jar'",
    "release, can run without --release",
    "--page=missing.md, expected an existing file",
    "--only-report, has no figures of square"
  })
  void badArgumentIsRefusedBeforeAnythingRuns(String argument, String message) {
    assertThat(run(argument)).isEqualTo(2);
    assertThat(err.toString()).contains(message);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void releaseRunsOnItsOwnNativeLibraryBesideOurs() throws Exception {
    assumeTrue(!Ours.engine().equals("java"));
    List<String> classPath = new ArrayList<>();
    for (Class<?> module : List.of(RawGemm.class, BatchGemm.class)) {
      classPath.add(
          Path.of(module.getProtectionDomain().getCodeSource().getLocation().toURI()).toString());
    }
    String release = "--release=" + String.join(File.pathSeparator, classPath);

    assertThat(run("release", release, "-b", "--sample=1", "-s", "2")).as("%s", err).isZero();
    assertThat(out.toString())
        .contains("The earlier release on its " + Ours.engine(), "× release")
        .contains("| held | beside the release | same bits");
  }

  @Test
  void sampleIsSpreadEvenlyAndEndsWithEveryPoint() {
    List<Integer> order = Session.order(32);

    assertThat(order.stream().limit(8).map(point -> point / 8).distinct()).hasSize(4);
    assertThat(order.stream().sorted()).isEqualTo(IntStream.range(0, 32).boxed().toList());
  }

  @Test
  void noTwoPointsShareAPlaceInTheTables() {
    for (Suite suite : Suites.all(() -> List.of(folder))) {
      assertThat(suite.trials().stream().map(t -> t.point().series() + t.point().name()))
          .as(suite.name())
          .doesNotHaveDuplicates();
    }
  }

  @Test
  void everySuiteReportsARunWithoutPoints() throws Exception {
    for (Suite suite : Suites.all(List::of)) {
      Files.writeString(folder.resolve(suite.name() + ".csv"), "series,point\n");
      Files.writeString(folder.resolve(suite.name() + ".txt"), "");
    }

    assertThat(run("all", "--only-report", "--charts")).as("%s", err).isZero();
    assertThat(out.toString()).doesNotContain("| held", "missed", "![");
  }
}
