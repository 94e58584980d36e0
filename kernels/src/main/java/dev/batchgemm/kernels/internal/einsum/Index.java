package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.List;

/**
 * One index of a contraction.
 *
 * @param name its letter, a dot for an axis of the ellipsis, or several of those if it is joined
 * @param axis its size, and the stride of each operand and then of the result. That is 0 where an
 *     array lacks the index or is broadcast, and the sum of several strides along a diagonal
 */
public record Index(String name, Axis axis) {
  /** Returns the same indices, with each that continues another in every array joined to it. */
  static List<Index> joined(List<Index> indices) {
    List<Index> joined = new ArrayList<>();
    indices.forEach(index -> index.joinInto(joined));
    return List.copyOf(joined);
  }

  /** Returns whether two axes can be walked as one. */
  static boolean continues(Axis outer, Axis inner) {
    for (int x = 0; x < outer.operands(); x++) {
      if (outer.stride(x) != inner.stride(x) * inner.size()) {
        return false;
      }
    }
    double size = (double) outer.size() * inner.size();
    return size > 0 && size <= Contraction.MOST_ELEMENTS;
  }

  boolean isSummed() {
    return axis.stride(axis.operands() - 1) == 0;
  }

  /** Returns the name as it stands in a term. */
  public String label() {
    return name.chars().allMatch(letter -> letter == Equation.ELLIPSIS)
        ? "..."
        : name.length() == 1 ? name : "(" + name.replaceAll("\\.+", "...") + ")";
  }

  private void joinInto(List<Index> indices) {
    for (int i = 0; i < indices.size(); i++) {
      Index other = indices.get(i);
      if (continues(other) || other.continues(this)) {
        indices.remove(i);
        (continues(other) ? around(other) : other.around(this)).joinInto(indices);
        return;
      }
    }
    indices.add(this);
  }

  private Index around(Index inner) {
    return new Index(name + inner.name, inner.axis.withSize(axis.size() * inner.axis.size()));
  }

  private boolean continues(Index inner) {
    return continues(axis, inner.axis);
  }
}
