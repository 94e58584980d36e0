package dev.batchgemm.benchmarks.report;

import java.math.BigDecimal;
import java.util.Comparator;
import java.util.List;

/**
 * A bound on a column.
 *
 * @param column the values
 * @param mean whether it holds for their geometric mean, or for each
 * @param least whether it is the least value allowed, or the most
 * @param bound the bound
 */
public record Target(Column column, boolean mean, boolean least, double bound) {
  private static final int NAMED_MISSES = 6;

  /** Returns a line of the table of verdicts: the verdict, the work, the target and the figures. */
  List<String> judge(String work, Rows rows) {
    String plain = BigDecimal.valueOf(bound).stripTrailingZeros().toPlainString();
    String demand =
        column.heading() + (mean ? ": mean " : ": each ") + (least ? "≥ " : "≤ ") + plain;
    Comparator<Row> worstFirst = Comparator.comparingDouble(r -> (least ? 1 : -1) * column.of(r));
    List<Row> ranked = rows.having(column).list().stream().sorted(worstFirst).toList();
    if (ranked.isEmpty()) {
      return List.of("not measured", work, demand, "");
    }
    List<String> misses =
        ranked.stream().filter(row -> !holds(column.of(row))).map(row -> cite(rows, row)).toList();
    String found = "worst " + cite(rows, ranked.get(0));
    if (mean) {
      String points = ranked.size() + (ranked.size() == 1 ? " point" : " points");
      found = Column.format(rows.mean(column)) + " over " + points;
    } else if (!misses.isEmpty()) {
      String worst = String.join(", ", misses.stream().limit(NAMED_MISSES).toList());
      String more = misses.size() > NAMED_MISSES ? ", …" : "";
      found = "%d of %d miss: %s%s".formatted(misses.size(), ranked.size(), worst, more);
    }
    boolean held = mean ? holds(rows.mean(column)) : misses.isEmpty();
    return List.of(held ? "held" : "**missed**", work, demand, found);
  }

  private boolean holds(double value) {
    return least ? value >= bound : value <= bound;
  }

  private String cite(Rows rows, Row row) {
    return Column.format(column.of(row)) + " (" + rows.place(row) + ")";
  }
}
