package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.List;

/**
 * The product of some operands at every value of every index, summed over the indices along which
 * the result has stride 0. It holds no address, so equal contractions share a {@link Schedule}.
 *
 * @param type the real type of the operands and the result
 * @param operands how many operands there are
 * @param indices the indices, none of which has size 1
 */
public record Contraction(ElementType type, int operands, List<Index> indices) {
  /** The largest result, final or not. Its size in bytes then fits a long, with room to spare. */
  static final double MOST_ELEMENTS = 0x1p56;

  /** Returns the empty sum, which sets an array to 0. */
  public static Contraction zeros(ElementType type, long[] shape, long[] strides) {
    List<Index> indices = new ArrayList<>();
    indices.add(new Index(".", new Axis(0, 0)));
    for (int i = 0; i < shape.length; i++) {
      if (shape[i] != 1) {
        indices.add(new Index(".", new Axis(shape[i], shape[i] == 0 ? 1 : strides[i])));
      }
    }
    return new Contraction(type, 0, Index.joined(indices));
  }

  /** Returns the type in which products are summed, and intermediates are kept. */
  ElementType workingType() {
    return type == ElementType.DOUBLE ? type : ElementType.FLOAT;
  }

  /** Returns the indices along which an operand varies or, past the last of them, the result. */
  IndexSet indicesOf(int array) {
    IndexSet found = IndexSet.NONE;
    for (int i = 0; i < indices.size(); i++) {
      if (stride(array, i) != 0 || (array == 0 && isIdleSum(i))) {
        found = found.with(i);
      }
    }
    return found;
  }

  long size(int index) {
    return indices.get(index).axis().size();
  }

  /** Returns the elements of an array with these indices, in floating point, which cannot wrap. */
  double size(IndexSet set) {
    double elements = 1;
    for (int i = set.next(0); i >= 0; i = set.next(i + 1)) {
      elements *= (double) size(i);
    }
    return elements;
  }

  long stride(int array, int index) {
    return indices.get(index).axis().stride(array);
  }

  /** Returns whether the result has no element. */
  boolean isEmpty() {
    return indices.stream().anyMatch(index -> index.axis().size() == 0 && !index.isSummed());
  }

  /** Returns whether any sum has no terms, so that no operand is read. */
  boolean isZero() {
    return indices.stream().anyMatch(index -> index.axis().size() == 0);
  }

  /** A sum along which every operand is broadcast still counts its terms. */
  private boolean isIdleSum(int index) {
    for (int x = 0; x <= operands; x++) {
      if (stride(x, index) != 0) {
        return false;
      }
    }
    return operands > 0;
  }
}
