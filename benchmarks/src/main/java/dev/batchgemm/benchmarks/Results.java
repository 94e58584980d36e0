package dev.batchgemm.benchmarks;

import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Rows;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The folder of a run. Each suite leaves its figures in {@code name.csv} and its set-up in {@code
 * name.txt}; reports are made from these alone.
 */
record Results(Path folder) {
  void store(Suite suite, Rows rows, List<String> setUp) throws IOException {
    Files.createDirectories(folder);
    rows.write(figures(suite));
    Files.write(setUp(suite), setUp);
  }

  boolean has(Suite suite) {
    return Files.exists(figures(suite));
  }

  /** Returns each suite's tables, then the set-up and all verdicts, as Markdown by part name. */
  Map<String, String> parts(List<Suite> suites) throws IOException {
    Map<String, String> parts = new LinkedHashMap<>();
    Set<String> setUp = new LinkedHashSet<>();
    List<Report> reports = new ArrayList<>();
    for (Suite suite : suites) {
      Report report = suite.report(Rows.read(figures(suite)));
      reports.add(report);
      parts.put(suite.name(), report.markdown());
      Files.readAllLines(setUp(suite)).forEach(line -> setUp.add("- " + line + "\n"));
    }
    parts.put("set-up", String.join("", setUp));
    Report.verdicts(reports).ifPresent(table -> parts.put("targets", table));
    return parts;
  }

  void drawCharts(List<Suite> suites, Path into, Predicate<String> wanted) throws IOException {
    for (Suite suite : suites) {
      suite.report(Rows.read(figures(suite))).saveCharts(into, wanted);
    }
  }

  /**
   * Rewrites the generated parts of a page, and the charts that it links to. It gets the set-up and
   * verdicts of the suites that it shows or, if it shows none, of all.
   */
  void refresh(Path file, List<Suite> suites) throws IOException {
    String before = Files.readString(file);
    List<Suite> shown = suites.stream().filter(suite -> part(before, suite.name()).find()).toList();
    String page = before;
    for (Map.Entry<String, String> part : parts(shown.isEmpty() ? suites : shown).entrySet()) {
      String markdown = Matcher.quoteReplacement(part.getValue());
      page = part(page, part.getKey()).replaceAll("$1\n\n" + markdown + "\n$2");
    }
    drawCharts(suites, file.toAbsolutePath().resolveSibling(""), page::contains);
    Files.writeString(file, page);
  }

  private static Matcher part(String page, String name) {
    String pattern = "(?s)(<!-- begin %1$s -->).*?(<!-- end %1$s -->)";
    return Pattern.compile(pattern.formatted(Pattern.quote(name))).matcher(page);
  }

  private Path figures(Suite suite) {
    return folder.resolve(suite.name() + ".csv");
  }

  private Path setUp(Suite suite) {
    return folder.resolve(suite.name() + ".txt");
  }
}
