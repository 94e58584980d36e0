package dev.batchgemm.kernels.internal.factor;

import java.util.List;

/**
 * One operand of a routine. A vector is read as a column, and a scalar as 1 x 1.
 *
 * @param name what messages call it
 * @param isOutput whether it is written
 * @param isInteger whether its entries are 32-bit integers, and not of the problem's type
 * @param extents its axes after those of the batch: none, one or two
 */
public record Slot(String name, boolean isOutput, boolean isInteger, List<Extent> extents) {
  /** The last operand of every problem. */
  public static final Slot STATUS = out("the status").ofIntegers();

  static Slot in(String name, Extent... extents) {
    return new Slot(name, false, false, List.of(extents));
  }

  static Slot out(String name, Extent... extents) {
    return new Slot(name, true, false, List.of(extents));
  }

  Slot ofIntegers() {
    return new Slot(name, isOutput, true, extents);
  }

  /** Returns whether it holds, or is computed from, right-hand sides, which are its last axis. */
  public boolean isSide() {
    return !extents.isEmpty() && extents.get(extents.size() - 1) == Extent.R;
  }

  /** Returns the rows of each matrix. */
  public long rows(FactorShape shape) {
    return extents.isEmpty() ? 1 : extents.get(0).in(shape);
  }

  /** Returns the columns of each matrix. */
  public long columns(FactorShape shape) {
    return extents.size() < 2 ? 1 : extents.get(1).in(shape);
  }

  /** Returns the entries of each matrix. */
  public long entries(FactorShape shape) {
    return rows(shape) * columns(shape);
  }
}
