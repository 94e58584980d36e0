package dev.batchgemm.benchmarks.harness;

import java.util.function.Consumer;
import java.util.function.LongToDoubleFunction;
import java.util.stream.LongStream;
import org.apache.commons.lang3.Validate;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Checks evenly spaced entries of a row-major result, its first and last included.
 *
 * @param expected the right value at an offset
 * @param tolerance the error allowed, over 1 plus that value's magnitude
 */
public record EntryCheck(LongToDoubleFunction expected, double tolerance) {
  private static final int SAMPLES = 12;

  /** Returns the check of a call that writes into an array. */
  public Consumer<Runnable> of(INDArray result) {
    return call -> {
      sample(result).forEach(place -> result.data().put(place, Double.NaN));
      call.run();
      verify(result);
    };
  }

  /** Throws unless an array holds the result. */
  public void verify(INDArray result) {
    for (long place : sample(result).toArray()) {
      double right = expected.applyAsDouble(place);
      double found = result.data().getDouble(place);
      boolean close = Math.abs(found - right) <= tolerance * (1 + Math.abs(right));
      Validate.validState(close, "entry %d is %s; expected %s", place, found, right);
    }
  }

  private static LongStream sample(INDArray result) {
    return LongStream.range(0, SAMPLES).map(i -> (result.length() - 1) * i / (SAMPLES - 1));
  }
}
