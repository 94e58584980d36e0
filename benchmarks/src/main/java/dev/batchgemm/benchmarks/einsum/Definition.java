package dev.batchgemm.benchmarks.einsum;

import dev.batchgemm.kernels.internal.einsum.Equation;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Checks a sample of a contraction's entries against plain loops. Equations have no ellipsis. */
final class Definition {
  private static final int SAMPLES = 12;

  private final Equation equation;
  private final List<INDArray> operands;
  private final long[] sizes = new long['z' + 1];
  private final long[] index = new long['z' + 1];
  private final StringBuilder summed = new StringBuilder();

  Definition(String text, List<INDArray> operands) {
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

  /** Returns the check of a call that writes into a row-major array. */
  Consumer<Runnable> of(INDArray result) {
    return call -> {
      sample(result).forEach(place -> result.data().put(place, Double.NaN));
      call.run();
      verify(result);
    };
  }

  /** Throws unless a row-major array holds the result. */
  void verify(INDArray result) {
    double tolerance = operands.get(0).dataType() == DataType.DOUBLE ? 1e-10 : 1e-3;
    for (long place : sample(result).toArray()) {
      long rest = place;
      for (int axis = equation.result().length() - 1; axis >= 0; axis--) {
        char letter = equation.result().charAt(axis);
        index[letter] = rest % sizes[letter];
        rest /= sizes[letter];
      }
      double expected = sum(0);
      double found = result.data().getDouble(place);
      if (!(Math.abs(found - expected) <= tolerance * (1 + Math.abs(expected)))) {
        throw new IllegalStateException(
            "entry %d is %s; expected %s".formatted(place, found, expected));
      }
    }
  }

  private static LongStream sample(INDArray result) {
    return LongStream.range(0, SAMPLES).map(i -> (result.length() - 1) * i / (SAMPLES - 1));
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
