package dev.batchgemm.benchmarks.report;

import java.util.Map;

/**
 * The figures of one point.
 *
 * @param series the group of rows that it belongs to
 * @param point its place in the series
 * @param figures the values by name; times are in seconds
 */
public record Row(String series, String point, Map<String, Double> figures) {
  /** Returns the named figure, the least of its variants {@code name/...}, or NaN if absent. */
  public double get(String name) {
    return figures.entrySet().stream()
        .filter(e -> e.getKey().equals(name) || e.getKey().startsWith(name + "/"))
        .mapToDouble(Map.Entry::getValue)
        .min()
        .orElse(Double.NaN);
  }

  /** Returns {@code x} for {@code x} and for {@code x/one}. */
  public static String withoutVariant(String name) {
    return name.replaceFirst("/.*", "");
  }
}
