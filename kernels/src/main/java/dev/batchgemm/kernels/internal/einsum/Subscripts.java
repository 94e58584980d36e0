package dev.batchgemm.kernels.internal.einsum;

import static dev.batchgemm.kernels.internal.einsum.Equation.ELLIPSIS;
import static dev.batchgemm.kernels.internal.einsum.Equation.refusal;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An equation together with its operands' shapes: the index of every axis, and the size of every
 * index. A letter is its own code. The axes of the ellipsis are numbered from the right, from 0.
 */
public final class Subscripts {
  /** The most axes that ND4J gives an array, which is also NumPy's traditional limit. */
  private static final int MOST_AXES = 32;

  private static final int CODES = 'z' + 1;

  private final Equation equation;
  private final long[] sizes = new long[CODES];

  /** The operands, and then the result. */
  private final List<long[]> shapes;

  private final List<int[]> indices = new ArrayList<>();

  /** Checks that the operands' shapes fit an equation and one another. */
  public Subscripts(Equation equation, List<long[]> operandShapes) {
    equation.checkOperandCount(operandShapes.size());
    this.equation = equation;
    this.shapes = new ArrayList<>(operandShapes);
    Arrays.fill(sizes, 1);
    int dots = 0;
    for (int x = 0; x < shapes.size(); x++) {
      int own = checkedEllipsisRank(x);
      dots = Math.max(dots, own);
      indices.add(codes(equation.operands().get(x), own));
      learnSizes(x);
    }
    int[] result = codes(equation.result(), dots);
    indices.add(result);
    long[] shape = new long[result.length];
    Arrays.setAll(shape, axis -> sizes[result[axis]]);
    shapes.add(shape);
    checkResult(shape);
  }

  /** Returns the shape of the result. */
  public long[] resultShape() {
    return shapes.get(shapes.size() - 1).clone();
  }

  /** Returns the work, given the strides of the operands and then of the result. */
  public Contraction contraction(ElementType type, List<long[]> strides) {
    return contraction(type, strides, shapes.size() - 1);
  }

  /**
   * Returns the contraction that gives the gradient of one operand from the other operands, in
   * their order, and then the gradient of the result. The strides are in the order of {@link
   * #contraction}, with each gradient in the place of its array. If the operand {@link
   * #repeatsAnIndex}, only its diagonal is written.
   */
  public Contraction gradient(ElementType type, List<long[]> strides, int operand) {
    return contraction(type, strides, operand);
  }

  /** Returns whether the contraction reads only a diagonal of this operand. */
  public boolean repeatsAnIndex(int operand) {
    int[] own = indices.get(operand);
    return Arrays.stream(own).distinct().count() < own.length;
  }

  private Contraction contraction(ElementType type, List<long[]> strides, int written) {
    int arrays = shapes.size();
    long[][] steps = new long[CODES][];
    for (int x = 0; x < arrays; x++) {
      int position = x == written ? arrays - 1 : x < written ? x : x - 1;
      for (int axis = 0; axis < shapes.get(x).length; axis++) {
        int index = indices.get(x)[axis];
        long size = shapes.get(x)[axis];
        if (size != 1) {
          if (steps[index] == null) {
            steps[index] = new long[arrays];
          }
          // An empty array's strides may be anything, but 0 in the result would mean a sum.
          steps[index][position] += size == 0 ? 1 : strides.get(x)[axis];
        }
      }
    }
    List<Index> all = new ArrayList<>();
    for (int index = 0; index < CODES; index++) {
      if (steps[index] != null) {
        String name = index < MOST_AXES ? "." : Character.toString(index);
        all.add(new Index(name, new Axis(sizes[index], steps[index])));
      }
    }
    return new Contraction(type, arrays - 1, Index.joined(all));
  }

  private int checkedEllipsisRank(int x) {
    String term = equation.operands().get(x);
    boolean dotted = term.indexOf(ELLIPSIS) >= 0;
    int letters = term.length() - (dotted ? 1 : 0);
    int rest = shapes.get(x).length - letters;
    if (rest < 0 || (rest > 0 && !dotted)) {
      throw refusal(
          equation.text(),
          "%s has rank %d; expected %s%d, for its term '%s'",
          describe(x),
          shapes.get(x).length,
          dotted ? "at least " : "",
          letters,
          term.replace(".", "..."));
    }
    if (shapes.get(x).length > MOST_AXES) {
      throw refusal(equation.text(), "%s has more than %d axes", describe(x), MOST_AXES);
    }
    if (rest > 0 && equation.result().indexOf(ELLIPSIS) < 0) {
      throw refusal(
          equation.text(), "%s has axes under '...'; expected '...' in the result", describe(x));
    }
    return rest;
  }

  private static int[] codes(String term, int dots) {
    int at = term.indexOf(ELLIPSIS);
    int[] codes = new int[at < 0 ? term.length() : term.length() - 1 + dots];
    for (int axis = 0; axis < codes.length; axis++) {
      if (at < 0 || axis < at) {
        codes[axis] = term.charAt(axis);
      } else {
        codes[axis] = axis < at + dots ? at + dots - 1 - axis : term.charAt(axis - dots + 1);
      }
    }
    return codes;
  }

  /** Size 1 is broadcast between operands, but not along a diagonal of one. */
  private void learnSizes(int x) {
    long[] shape = shapes.get(x);
    for (int axis = 0; axis < shape.length; axis++) {
      int index = indices.get(x)[axis];
      if (sizeIn(x, index) != shape[axis]) {
        throw refusal(
            equation.text(),
            "%s is repeated in %s with sizes %d and %d; expected one size",
            name(index),
            describe(x),
            sizeIn(x, index),
            shape[axis]);
      }
      if (sizes[index] == 1) {
        sizes[index] = shape[axis];
      } else if (shape[axis] != 1 && shape[axis] != sizes[index]) {
        int earlier = 0;
        while (sizeIn(earlier, index) == 1) {
          earlier++;
        }
        throw refusal(
            equation.text(),
            "%s has size %d in %s and size %d in %s; expected one size, or size 1",
            name(index),
            sizes[index],
            describe(earlier),
            shape[axis],
            describe(x));
      }
    }
  }

  /** Returns the size of the first axis with this index, or 1 if there is none. */
  private long sizeIn(int x, int index) {
    int[] own = indices.get(x);
    for (int axis = 0; axis < own.length; axis++) {
      if (own[axis] == index) {
        return shapes.get(x)[axis];
      }
    }
    return 1;
  }

  private void checkResult(long[] shape) {
    double elements = 1;
    for (long size : shape) {
      elements *= (double) Math.max(size, 1);
    }
    if (shape.length > MOST_AXES || elements > Contraction.MOST_ELEMENTS) {
      throw refusal(
          equation.text(),
          "the result has shape %s; expected at most %d axes and 2^56 elements",
          Arrays.toString(shape),
          MOST_AXES);
    }
  }

  private String describe(int x) {
    return "operand " + x + " of shape " + Arrays.toString(shapes.get(x));
  }

  private static String name(int index) {
    return index < MOST_AXES
        ? "axis " + (-1 - index) + " of '...'"
        : "index '" + (char) index + "'";
  }
}
