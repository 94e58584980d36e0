package dev.batchgemm.benchmarks.harness;

import dev.batchgemm.benchmarks.report.Chart;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Rows;
import dev.batchgemm.benchmarks.report.Target;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Points to measure, and the tables, targets and charts that their figures make. Building a suite
 * must be cheap: a point allocates only when it enters its contenders.
 */
public final class Suite {
  private final String name;
  private final String description;
  private final List<Trial> trials = new ArrayList<>();
  private final Map<String, String> properties = new HashMap<>();
  private Consumer<Report> layout = report -> {};
  private Supplier<Optional<String>> lack = Optional::empty;
  private Optional<Supplier<List<Contender>>> warmUp = Optional.empty();

  /**
   * One race.
   *
   * @param point where its figures go
   * @param entries enters its contenders
   */
  public record Trial(Point point, Consumer<Race> entries) {}

  /**
   * On the command line, {@code x} also selects every suite {@code x-y}, unless one is named so.
   */
  public Suite(String name, String description) {
    this.name = name;
    this.description = description;
  }

  /**
   * Returns the source of a sample of points. The property {@code benchmarks.seed} draws another.
   */
  public static Random seeded() {
    return new Random(Long.getLong("benchmarks.seed", 2013));
  }

  /** Adds a point. */
  public Suite at(Point point, Consumer<Race> entries) {
    trials.add(new Trial(point, entries));
    return this;
  }

  /** Adds points that enter their contenders in the same way. */
  public Suite each(List<Point> points, BiConsumer<Point, Race> entries) {
    return each(points, point -> point, entries);
  }

  /** The same for cases that a type and a size do not describe. */
  public <T> Suite each(List<T> cases, Function<T, Point> point, BiConsumer<T, Race> entries) {
    cases.forEach(one -> at(point.apply(one), race -> entries.accept(one, race)));
    return this;
  }

  /** Sets a system property from the start of the JVM, which gives the suite a JVM of its own. */
  public Suite property(String key, String value) {
    properties.put(key, value);
    return this;
  }

  /** Leaves out every point unless this is present. */
  public Suite needs(String what, BooleanSupplier present) {
    lack = () -> present.getAsBoolean() ? Optional.empty() : Optional.of(what);
    return this;
  }

  /** Names tiny calls that run first, until the JIT rests, in place of the usual small products. */
  public Suite warmedBy(Supplier<List<Contender>> tiny) {
    warmUp = Optional.of(tiny);
    return this;
  }

  /** Adds a {@linkplain Report#table table}. */
  public Suite table(String pointHeading, Column... columns) {
    return reports(report -> report.table(pointHeading, columns));
  }

  /** Adds {@linkplain Report#targets targets}. */
  public Suite targets(String work, Target... targets) {
    return reports(report -> report.targets(work, targets));
  }

  /** Adds a {@linkplain Report#chart chart}. */
  public Suite chart(String file, String title, String x, String y, Column... columns) {
    return reports(report -> report.chart(new Chart(file, title, x, y), columns));
  }

  /** Adds a part of the report that depends on which figures there are. */
  public Suite reports(Consumer<Report> part) {
    layout = layout.andThen(part);
    return this;
  }

  public String name() {
    return name;
  }

  public String description() {
    return description;
  }

  public Map<String, String> properties() {
    return Map.copyOf(properties);
  }

  public Optional<Supplier<List<Contender>>> warmUp() {
    return warmUp;
  }

  /** Returns what the suite needs and does not have. */
  public Optional<String> lack() {
    return lack.get();
  }

  /** Returns the trials that can run here. */
  public List<Trial> trials() {
    return lack().isPresent() ? List.of() : List.copyOf(trials);
  }

  /** Returns the report on these figures, which may be from an earlier run. */
  public Report report(Rows rows) {
    Report report = new Report(rows);
    if (rows.list().isEmpty()) {
      report.text("Not measured: no point of this suite ran.");
    } else {
      layout.andThen(Report::spread).accept(report);
    }
    return report;
  }
}
