package dev.batchgemm.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;

/**
 * What one suite has to say: Markdown for the terminal and the docs, verdicts and charts. Targets
 * and charts whose name holds {@code %s} are made once for each series, which takes that place.
 */
public final class Report {
  private final Rows rows;
  private final List<String> blocks = new ArrayList<>();
  private final List<List<String>> verdicts = new ArrayList<>();
  private final Map<String, Supplier<JFreeChart>> charts = new LinkedHashMap<>();

  /** Creates an empty report on these figures. */
  public Report(Rows rows) {
    this.rows = rows;
  }

  public Rows rows() {
    return rows;
  }

  /** Adds a paragraph. */
  public void text(String paragraph) {
    blocks.add(paragraph + "\n");
  }

  /** Adds a table with a line per point and the series side by side, without empty columns. */
  public void table(String pointHeading, Column... columns) {
    Rows shown = rows.having(columns);
    List<List<String>> cells = new ArrayList<>();
    cells.add(cells(pointHeading, shown.points().stream(), "mean"));
    for (String series : shown.series()) {
      String prefix = shown.series().size() > 1 ? series + ": " : "";
      Rows own = shown.of(series);
      for (Column column : columns) {
        if (!own.having(column).list().isEmpty()) {
          Stream<String> values =
              shown.points().stream().map(p -> Column.format(own.get(p, column)));
          String mean = column.averaged() ? Column.format(own.mean(column)) : "";
          cells.add(cells(prefix + column.heading(), values, mean));
          prefix = "";
        }
      }
    }
    int lines = shown.points().size() + (Stream.of(columns).anyMatch(Column::averaged) ? 2 : 1);
    if (cells.size() > 1) {
      IntFunction<List<String>> line = i -> cells.stream().map(column -> column.get(i)).toList();
      blocks.add(Markdown.table(IntStream.range(0, lines).mapToObj(line).toList(), true));
    }
  }

  /** Judges targets on some work. */
  public void targets(String work, Target... targets) {
    for (var part : parts(work).entrySet()) {
      for (Target target : targets) {
        verdicts.add(target.judge(work.replace("%s", part.getKey()), part.getValue()));
      }
    }
  }

  /** Adds a chart with a line for each series and column. */
  public void chart(Chart chart, Column... columns) {
    for (var part : parts(chart.file()).entrySet()) {
      Chart own = chart.of(part.getKey());
      picture(own, () -> own.lines(part.getValue(), columns));
    }
  }

  /** Adds a chart of any kind, which is drawn only if it is saved. */
  public void picture(Chart chart, Supplier<JFreeChart> drawing) {
    String link = "charts/" + chart.file() + ".png";
    charts.put(link, drawing);
    text("![%s](%s)".formatted(chart.title(), link));
  }

  /** Adds a line on how far the rounds of a point lay apart. */
  public void spread() {
    Column spread = Column.figure(Column.SPREAD);
    List<Row> ranked =
        rows.having(spread).list().stream().sorted(Comparator.comparingDouble(spread::of)).toList();
    if (!ranked.isEmpty()) {
      Row worst = ranked.get(ranked.size() - 1);
      double median = spread.of(ranked.get(ranked.size() / 2));
      text(
          "Spread between rounds: ±%.0f%% at the median point, ±%.0f%% at the worst (%s)."
              .formatted(100 * median, 100 * spread.of(worst), rows.place(worst)));
    }
  }

  /** Returns paragraphs, tables and links to charts. */
  public String markdown() {
    return String.join("\n", blocks);
  }

  /** Draws the charts whose links are wanted, where a page in this folder finds them. */
  public void saveCharts(Path folder, Predicate<String> wanted) throws IOException {
    for (Map.Entry<String, Supplier<JFreeChart>> chart : charts.entrySet()) {
      if (wanted.test(chart.getKey())) {
        Path file = folder.resolve(chart.getKey());
        Files.createDirectories(file.getParent());
        ChartUtils.saveChartAsPNG(file.toFile(), chart.getValue().get(), 900, 500);
      }
    }
  }

  /** Returns the verdicts of some reports as one table, if they have any. */
  public static Optional<String> verdicts(List<Report> reports) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(List.of("verdict", "work", "target", "measured"));
    reports.forEach(report -> lines.addAll(report.verdicts));
    return lines.size() > 1 ? Optional.of(Markdown.table(lines, false)) : Optional.empty();
  }

  private Map<String, Rows> parts(String name) {
    Map<String, Rows> bySeries = new LinkedHashMap<>();
    rows.series().forEach(series -> bySeries.put(series, rows.of(series)));
    return name.contains("%s") ? bySeries : Map.of("", rows);
  }

  private static List<String> cells(String first, Stream<String> middle, String last) {
    return Stream.concat(Stream.concat(Stream.of(first), middle), Stream.of(last)).toList();
  }
}
