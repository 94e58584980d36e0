package dev.batchgemm.ops;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Where a call of {@link BatchLinalg} puts its results, and each matrix's status. Immutable. */
public final class Outputs {
  /** Results go to new arrays, and a bad matrix gives an exception. */
  public static final Outputs NEW = new Outputs(List.of(), null);

  private final List<INDArray> results;
  private final @Nullable INDArray status;

  private Outputs(List<INDArray> results, @Nullable INDArray status) {
    this.results = results;
    this.status = status;
  }

  /** Takes an array for each of a call's results, in their order, of exactly their shapes. */
  public static Outputs into(INDArray... results) {
    if (results.length == 0) {
      throw new IllegalArgumentException("into has no array; expected one for each result");
    }
    for (INDArray result : results) {
      requireNonNull(result, "A result's array is null; expected an array");
    }
    return new Outputs(List.of(results), null);
  }

  /**
   * Asks for the {@link dev.batchgemm.kernels.MatrixStatus#code code} of each matrix in place of an
   * exception. The array is INT32, and has the batch axes of the matrices that are factored.
   */
  public Outputs withStatus(INDArray array) {
    return new Outputs(results, requireNonNull(array, "The status is null; expected an array"));
  }

  List<INDArray> results() {
    return results;
  }

  @Nullable INDArray status() {
    return status;
  }
}
