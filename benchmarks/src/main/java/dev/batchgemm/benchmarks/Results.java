package dev.batchgemm.benchmarks;

import dev.batchgemm.benchmarks.report.Page;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Rows;
import dev.batchgemm.benchmarks.report.Target;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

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
    List<Target> targets = new ArrayList<>();
    for (Suite suite : suites) {
      Report report = report(suite);
      parts.put(suite.name(), report.markdown());
      targets.addAll(report.targets());
      Files.readAllLines(setUp(suite)).forEach(line -> setUp.add("- " + line + "\n"));
    }
    parts.put("set-up", String.join("", setUp));
    if (!targets.isEmpty()) {
      parts.put("targets", Report.verdicts(targets));
    }
    return parts;
  }

  void drawCharts(List<Suite> suites) throws IOException {
    for (Suite suite : suites) {
      report(suite).saveCharts(folder);
    }
  }

  /**
   * Rewrites the generated parts of a page, and the charts that they show. It gets the set-up and
   * verdicts of the suites that it shows or, if it shows none, of all.
   */
  void refresh(Path file, List<Suite> suites) throws IOException {
    Page before = new Page(Files.readString(file));
    List<Suite> shown = suites.stream().filter(suite -> before.has(suite.name())).toList();
    Page page = before;
    for (Map.Entry<String, String> part : parts(shown.isEmpty() ? suites : shown).entrySet()) {
      page = page.with(part.getKey(), part.getValue());
    }
    for (Suite suite : shown) {
      report(suite).saveCharts(file.toAbsolutePath().resolveSibling(""));
    }
    Files.writeString(file, page.text());
  }

  private Report report(Suite suite) throws IOException {
    Report report = new Report();
    Rows rows = Rows.read(figures(suite));
    if (rows.list().isEmpty()) {
      report.text("Not measured: no point of this suite ran.");
    } else {
      suite.report(rows, report);
    }
    return report;
  }

  private Path figures(Suite suite) {
    return folder.resolve(suite.name() + ".csv");
  }

  private Path setUp(Suite suite) {
    return folder.resolve(suite.name() + ".txt");
  }
}
