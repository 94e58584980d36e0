package dev.batchgemm.benchmarks.einsum;

import dev.batchgemm.benchmarks.harness.EntryCheck;
import dev.batchgemm.kernels.internal.einsum.Equation;
import java.util.List;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** A contraction's entries by plain loops. Equations have no ellipsis. */
final class Definition {

  private final Equation equation;
  private final List<INDArray> operands;
  private final long[] sizes = new long['z' + 1];
  private final long[] index = new long['z' + 1];
  private final StringBuilder summed = new StringBuilder();

  private Definition(String text, List<INDArray> operands) {
    this.equation = Equation.parse(text);
    this.operands = operands;
    for (int x = 0; x < operands.size(); x++) {
      String term = equation.operands().get(x);
      for (int axis = 0; axis < term.length(); axis++) {
        char letter = term.charAt(axis);
        if (sizes[letter] == 0 && equation.result().indexOf(letter) < 0) {
          summed.append(letter);
        }
        sizes[letter] = operands.get(x).size(axis);
      }
    }
  }

  /** Returns the check of a result against these row-major operands. */
  static EntryCheck check(String equation, List<INDArray> operands) {
    double tolerance = operands.get(0).dataType() == DataType.DOUBLE ? 1e-10 : 1e-3;
    return new EntryCheck(new Definition(equation, operands)::entry, tolerance);
  }

  private double entry(long place) {
    long rest = place;
    for (int axis = equation.result().length() - 1; axis >= 0; axis--) {
      char letter = equation.result().charAt(axis);
      index[letter] = rest % sizes[letter];
      rest /= sizes[letter];
    }
    return sum(0);
  }

  private double sum(int depth) {
    if (depth == summed.length()) {
      return product();
    }
    char letter = summed.charAt(depth);
    double sum = 0;
    for (index[letter] = 0; index[letter] < sizes[letter]; index[letter]++) {
      sum += sum(depth + 1);
    }
    return sum;
  }

  private double product() {
    double product = 1;
    for (int x = 0; x < operands.size(); x++) {
      long place = 0;
      for (char letter : equation.operands().get(x).toCharArray()) {
        place = place * sizes[letter] + index[letter];
      }
      product *= operands.get(x).data().getDouble(place);
    }
    return product;
  }
}
