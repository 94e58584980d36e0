package dev.batchgemm.benchmarks.report;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVPrinter;
import org.apache.commons.csv.CSVRecord;

/**
 * The figures of a suite, in the order of measurement.
 *
 * @param list one row for each point
 */
public record Rows(List<Row> list) {
  /** Returns the names of the series. */
  public List<String> series() {
    return list.stream().map(Row::series).distinct().toList();
  }

  /** Returns the names of the points, over all series. Numbers rise, whichever series has them. */
  public List<String> points() {
    Comparator<String> rising =
        Comparator.comparingLong(p -> p.matches("\\d+") ? Long.parseLong(p) : 0);
    return list.stream().map(Row::point).distinct().sorted(rising).toList();
  }

  /** Returns a column for each contender, with its variants as one. */
  public Column[] perContender(Function<String, Column> column) {
    Stream<String> timed = names().filter(n -> !n.equals(Column.FLOPS) && !n.equals(Column.SPREAD));
    return timed.map(Row::withoutVariant).distinct().map(column).toArray(Column[]::new);
  }

  /** Returns the rows of one series. */
  public Rows of(String series) {
    return where(row -> row.series().equals(series));
  }

  /** Returns the rows that have a value in any of these columns. */
  public Rows having(Column... columns) {
    return where(row -> Stream.of(columns).anyMatch(column -> !Double.isNaN(column.of(row))));
  }

  /** Returns the first value at a point, or NaN if there is none. */
  public double get(String point, Column column) {
    Stream<Row> found = list.stream().filter(row -> row.point().equals(point));
    return found.mapToDouble(column::of).findFirst().orElse(Double.NaN);
  }

  /** Returns the words that tell a row from the others. */
  String place(Row row) {
    return (series().size() > 1 ? row.series() + " " : "") + row.point();
  }

  private Rows where(Predicate<Row> wanted) {
    return new Rows(list.stream().filter(wanted).toList());
  }

  private Stream<String> names() {
    return list.stream().flatMap(row -> row.figures().keySet().stream()).distinct();
  }

  /** Returns the geometric mean of a column, or NaN if no row has a value in it. */
  public double mean(Column column) {
    return Math.exp(
        having(column).list.stream()
            .mapToDouble(row -> Math.log(column.of(row)))
            .average()
            .orElse(Double.NaN));
  }

  /** Writes a CSV file with a line per row and a column per figure. */
  public void write(Path file) throws IOException {
    List<String> names = names().toList();
    try (CSVPrinter csv = new CSVPrinter(Files.newBufferedWriter(file), CSVFormat.DEFAULT)) {
      csv.print("series");
      csv.print("point");
      csv.printRecord(names);
      for (Row row : list) {
        csv.print(row.series());
        csv.print(row.point());
        for (String name : names) {
          Double value = row.figures().get(name);
          csv.print(value == null ? "" : String.format(Locale.ROOT, "%.6g", value));
        }
        csv.println();
      }
    }
  }

  /** Reads what {@link #write} wrote. */
  public static Rows read(Path file) throws IOException {
    try (CSVParser csv = CSVFormat.DEFAULT.parse(Files.newBufferedReader(file))) {
      List<CSVRecord> lines = csv.getRecords();
      List<Row> rows = new ArrayList<>();
      for (CSVRecord line : lines.subList(1, lines.size())) {
        Map<String, Double> figures = new LinkedHashMap<>();
        for (int i = 2; i < line.size(); i++) {
          if (!line.get(i).isEmpty()) {
            figures.put(lines.get(0).get(i), Double.valueOf(line.get(i)));
          }
        }
        rows.add(new Row(line.get(0), line.get(1), figures));
      }
      return new Rows(rows);
    }
  }
}
