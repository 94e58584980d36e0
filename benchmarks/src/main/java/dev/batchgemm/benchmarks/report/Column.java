package dev.batchgemm.benchmarks.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * A value derived from each row; NaN where a figure is absent.
 *
 * @param heading its name in tables, targets and charts
 * @param value derives it
 * @param averaged whether a table ends in its geometric mean
 */
public record Column(String heading, ToDoubleFunction<Row> value, boolean averaged) {
  /** The name of our contender. */
  public static final String OURS = "ours";

  /** The name of the figure that counts a call's operations. */
  public static final String FLOPS = "flops";

  /** The name of the figure that is half the range of the middle rounds, over their median. */
  public static final String SPREAD = "spread";

  /** The name of the figure that is our batch over that of a slow peer, which is timed on less. */
  public static final String SCALE = "scale";

  /** Our time in microseconds. */
  public static final Column MICROS = micros(OURS);

  /** Returns a contender's time in microseconds. */
  public static Column micros(String contender) {
    return new Column(contender + ", µs", row -> row.get(contender) * 1e6, false);
  }

  /** Returns a contender's GFlop/s, in a row that holds the figure {@link #FLOPS}. */
  public static Column gigaflops(String contender) {
    return new Column(contender, row -> row.get(FLOPS) / row.get(contender) * 1e-9, false);
  }

  /** Returns a figure as it is stored. */
  public static Column figure(String name) {
    return new Column(name, row -> row.get(name), false);
  }

  /** Returns one figure over another. */
  public static Column ratio(String heading, String above, String below) {
    return new Column(heading, row -> row.get(above) / row.get(below), true);
  }

  /** Returns how many times as fast as a peer we are. */
  public static Column speedUp(String peer) {
    return ratio("× " + peer, peer, OURS);
  }

  /** Returns the same in a row that holds the figure {@link #SCALE}. */
  public static Column scaledSpeedUp(String peer) {
    return new Column("× " + peer, row -> speedUp(peer).of(row) * row.get(SCALE), true);
  }

  /** Returns this column under another heading. */
  public Column named(String newHeading) {
    return new Column(newHeading, value, averaged);
  }

  /** Returns this column with values in some rows only. */
  public Column where(Predicate<Row> wanted) {
    return new Column(heading, row -> wanted.test(row) ? of(row) : Double.NaN, averaged);
  }

  /** Returns this column with values in some series only. */
  public Column in(String... series) {
    return where(row -> List.of(series).contains(row.series()));
  }

  /** Demands that the geometric mean reaches a bound. */
  public Target meanAtLeast(double bound) {
    return new Target(this, /* mean= */ true, /* least= */ true, bound);
  }

  /** Demands that every value reaches a bound. */
  public Target eachAtLeast(double bound) {
    return new Target(this, /* mean= */ false, /* least= */ true, bound);
  }

  /** Demands that every value stays within a bound. */
  public Target eachAtMost(double bound) {
    return new Target(this, /* mean= */ false, /* least= */ false, bound);
  }

  /** Returns the value for one row. */
  public double of(Row row) {
    return value.applyAsDouble(row);
  }

  /** Returns a value to three digits, as every report prints it. */
  public static String format(double value) {
    if (!Double.isFinite(value)) {
      return "";
    }
    BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
    int decimals = value == 0 ? 0 : rounded.scale() + 3 - rounded.precision();
    return rounded
        .setScale(Math.max(0, Math.min(decimals, 3)), RoundingMode.HALF_UP)
        .toPlainString();
  }
}
