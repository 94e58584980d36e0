package dev.batchgemm.benchmarks;

import dev.batchgemm.benchmarks.harness.Pace;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.kernels.ElementType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.Validate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the command, and the points and pace that they select. */
final class Options {
  private static final Pattern SIZES = Pattern.compile("(\\d{1,4})(?:-(\\d{1,4}))?");
  private static final int BRIEF_SECONDS = 20;

  @Option(
      names = {"-t", "--types"},
      split = ",",
      paramLabel = "TYPE",
      description = "Only these of float, double, complex-float, complex-double, half, bfloat16.")
  List<String> types = new ArrayList<>();

  @Option(
      names = {"-s", "--sizes"},
      split = ",",
      paramLabel = "SIZE",
      description = "Only these sizes, such as 3,8-12. A rectangle counts as its longest side.")
  List<String> sizes = new ArrayList<>();

  @Option(
      names = {"-x", "--without"},
      split = ",",
      paramLabel = "NAME",
      description = "Leave out these contenders, such as stock,LIBXSMM,MKL,OpenBLAS,limit.")
  Set<String> without = new HashSet<>();

  @Option(
      names = {"-q", "--quick"},
      description = "Fewer and shorter rounds: under 0.1 s for each contender and point.")
  boolean quick;

  @Option(
      names = {"-b", "--brief"},
      description = "Still shorter rounds, and by default " + BRIEF_SECONDS + " s for each suite.")
  boolean brief;

  @Option(names = "--seconds", paramLabel = "S", description = "Sample each suite for so long.")
  @Nullable Integer seconds;

  @Option(names = "--sample", paramLabel = "N", description = "Only so many points of each suite.")
  int sample = Integer.MAX_VALUE;

  @Option(
      names = "--release",
      split = "${sys:path.separator}",
      splitSynopsisLabel = ":",
      paramLabel = "JAR",
      description = "The class path of an earlier release's kernels and ops, for suite release.")
  List<Path> release = new ArrayList<>();

  @Option(
      names = {"-o", "--out"},
      paramLabel = "FOLDER",
      description = "Where CSV and charts go (default: ${DEFAULT-VALUE}).")
  Path out = Path.of("target", "benchmarks");

  @Option(names = "--charts", description = "Draw the charts too.")
  boolean charts;

  @Option(names = "--only-report", description = "Measure nothing: report the stored figures.")
  boolean onlyReport;

  @Option(names = "--only-measure", description = "Report nothing: store the figures.")
  boolean onlyMeasure;

  @Option(
      names = "--page",
      paramLabel = "FILE",
      description = "Rewrite the generated parts of this Markdown page, and its charts.")
  List<Path> pages = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  /** The one suite to measure, in a JVM that was started for it. */
  @Option(names = "--forked", hidden = true)
  @Nullable String forked;

  /** Throws if a value is bad. */
  void check() {
    List<String> known = Stream.of(ElementType.values()).map(Point::label).toList();
    types.forEach(type -> require(known.contains(type), "type", type, "one of " + known));
    sizes.forEach(range -> contains(range, 0));
    pages.forEach(page -> require(Files.isRegularFile(page), "page", page, "an existing file"));
    release.forEach(jar -> require(Files.exists(jar), "release", jar, "a jar or a folder"));
    require(sample > 0, "sample", sample, "at least 1");
    require(secondsPerSuite() > 0, "seconds", secondsPerSuite(), "at least 1");
  }

  /** Returns the trials that the filters let through. */
  List<Suite.Trial> trials(Suite suite) {
    return suite.trials().stream()
        .filter(trial -> types.isEmpty() || types.contains(Point.label(trial.point().type())))
        .filter(t -> sizes.isEmpty() || sizes.stream().anyMatch(s -> contains(s, t.point().size())))
        .toList();
  }

  Pace pace() {
    return brief ? Pace.BRIEF : quick ? Pace.QUICK : Pace.FULL;
  }

  int secondsPerSuite() {
    return seconds != null ? seconds : brief ? BRIEF_SECONDS : Integer.MAX_VALUE;
  }

  private static boolean contains(String range, int size) {
    Matcher ends = SIZES.matcher(range);
    require(ends.matches(), "size", range, "the like of 8 or 8-12");
    int first = Integer.parseInt(ends.group(1));
    int last = ends.group(2) == null ? first : Integer.parseInt(ends.group(2));
    require(first <= last, "size", range, "the like of 8 or 8-12");
    return first <= size && size <= last;
  }

  private static void require(boolean holds, String name, Object value, String expected) {
    Validate.isTrue(holds, "%s is '%s'; expected %s", name, value, expected);
  }
}
