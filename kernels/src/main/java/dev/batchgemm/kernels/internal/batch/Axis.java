package dev.batchgemm.kernels.internal.batch;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One axis of a batch: how many matrices lie along it, and each operand's step from one to the
 * next. A step counts entries, and is 0 where the operand is shared. A batch is a short list of
 * axes, which all have the same operands in the same order.
 */
public final class Axis {
  private final long size;
  private final long[] strides;

  /** Takes a stride for each operand. */
  public Axis(long size, long... strides) {
    this.size = size;
    this.strides = strides.clone();
  }

  /** Returns how many matrices lie along this axis. */
  public long size() {
    return size;
  }

  /** Returns how many operands there are. */
  public int operands() {
    return strides.length;
  }

  /** Returns the step of one operand. */
  public long stride(int operand) {
    return strides[operand];
  }

  /** Returns the same steps over another number of matrices. */
  public Axis withSize(long other) {
    return new Axis(other, strides);
  }

  /** Returns the number of matrices in a batch. */
  public static long count(List<Axis> axes) {
    long count = 1;
    for (Axis axis : axes) {
      count = Math.multiplyExact(count, axis.size);
    }
    return count;
  }

  /**
   * Returns the same batch with the fewest axes, in the order of memory: the fastest first. Axes of
   * size 1 are left out, and one that continues another in every operand is joined to it.
   */
  public static List<Axis> folded(List<Axis> axes) {
    List<Axis> folded = new ArrayList<>(axes.size());
    for (Axis axis : axes) {
      if (axis.size != 1) {
        axis.foldInto(folded);
      }
    }
    folded.sort(Comparator.comparingDouble(Axis::distance));
    return folded;
  }

  /**
   * Visits each matrix of a batch, along its first axis first, with the offset of each operand in
   * entries. The array is reused.
   */
  public static void walk(List<Axis> axes, int operands, Consumer<long[]> visit) {
    long[] index = new long[axes.size()];
    long[] offsets = new long[operands];
    for (long left = count(axes); left > 0; left--) {
      visit.accept(offsets);
      for (int i = 0; i < index.length; i++) {
        Axis axis = axes.get(i);
        long move = ++index[i] < axis.size ? 1 : 1 - axis.size;
        for (int x = 0; x < operands; x++) {
          offsets[x] += move * axis.strides[x];
        }
        if (index[i] < axis.size) {
          break;
        }
        index[i] = 0;
      }
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Axis that && size == that.size && Arrays.equals(strides, that.strides);
  }

  @Override
  public int hashCode() {
    return 31 * Long.hashCode(size) + Arrays.hashCode(strides);
  }

  @Override
  public String toString() {
    return size + " by " + Arrays.toString(strides);
  }

  private double distance() {
    double distance = 0;
    for (long stride : strides) {
      distance += (double) stride;
    }
    return distance;
  }

  private void foldInto(List<Axis> axes) {
    for (int i = 0; i < axes.size(); i++) {
      Axis other = axes.get(i);
      if (continues(other) || other.continues(this)) {
        axes.remove(i);
        (continues(other) ? other : this)
            .withSize(Math.multiplyExact(size, other.size))
            .foldInto(axes);
        return;
      }
    }
    axes.add(this);
  }

  private boolean continues(Axis inner) {
    for (int x = 0; x < strides.length; x++) {
      if (strides[x] != inner.strides[x] * inner.size) {
        return false;
      }
    }
    return true;
  }
}
