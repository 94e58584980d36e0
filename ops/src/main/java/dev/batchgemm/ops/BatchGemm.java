package dev.batchgemm.ops;

import static java.util.Objects.requireNonNull;

import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.einsum.Einsum;
import dev.batchgemm.ops.internal.einsum.EinsumOp;
import dev.batchgemm.ops.internal.gemm.BatchGemmOp;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import org.jspecify.annotations.Nullable;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Multiplies batches of matrices: {@code [..., m, k] x [..., k, n] -> [..., m, n]}, and computes
 * whole contractions with {@code einsum}.
 *
 * <p>Batch axes broadcast as in NumPy's {@code matmul}, and an operand of rank 1 is a vector, whose
 * axis of 1 the result lacks. Any view works as input and as output, and an output may overlap an
 * input. The arrays are all FLOAT, all DOUBLE, all HALF or all BFLOAT16. Any number of threads may
 * call at once.
 *
 * <p>Bad input throws before anything is written: {@link IllegalArgumentException} for shapes,
 * strides and types, {@link IllegalStateException} for a closed array or a stale workspace.
 */
public final class BatchGemm {
  private static final String NULL_C = "C is null; expected an array for the result";
  private static final String NULL_RESULT = "The result is null; expected an array";
  private static final String NULL_OPERANDS = "The operands are null; expected one for each term";

  private BatchGemm() {}

  /** Returns {@code a * b} as a new array, in the current workspace if one is open. */
  public static INDArray batchMmul(INDArray a, INDArray b) {
    return multiply(a, b, null, GemmOptions.DEFAULT);
  }

  /** Sets {@code c = a * b} and returns {@code c}, which must have the shape of the product. */
  public static INDArray batchMmul(INDArray a, INDArray b, INDArray c) {
    return batchMmul(a, b, c, GemmOptions.DEFAULT);
  }

  /** Returns {@code alpha * op(a) * op(b)} as a new array. Beta must be 0. */
  public static INDArray batchMmul(INDArray a, INDArray b, GemmOptions options) {
    return multiply(a, b, null, options);
  }

  /** Sets {@code c = alpha * op(a) * op(b) + beta * c} and returns {@code c}. */
  public static INDArray batchMmul(INDArray a, INDArray b, INDArray c, GemmOptions options) {
    return multiply(a, b, requireNonNull(c, NULL_C), options);
  }

  /** Adds {@code a * b} to the graph of its operands. */
  public static SDVariable batchMmul(SDVariable a, SDVariable b) {
    return batchMmul(a, b, GemmOptions.DEFAULT);
  }

  /** Adds {@code a * b} to the graph. As beta is 0, {@code c} only states the shape expected. */
  public static SDVariable batchMmul(SDVariable a, SDVariable b, SDVariable c) {
    return batchMmul(a, b, c, GemmOptions.DEFAULT);
  }

  /** Adds {@code alpha * op(a) * op(b)} to the graph. Beta must be 0. */
  public static SDVariable batchMmul(SDVariable a, SDVariable b, GemmOptions options) {
    return BatchGemmOp.addToGraph(checked(options), a, b);
  }

  /** Adds {@code alpha * op(a) * op(b) + beta * c} to the graph; {@code c} keeps its value. */
  public static SDVariable batchMmul(
      SDVariable a, SDVariable b, SDVariable c, GemmOptions options) {
    return BatchGemmOp.addToGraph(checked(options), a, b, c);
  }

  /** Says how {@link #batchMmul(INDArray, INDArray)} would run, without running it. */
  public static Explanation explain(INDArray a, INDArray b) {
    return explain(a, b, GemmOptions.DEFAULT);
  }

  /** Says how {@link #batchMmul(INDArray, INDArray, INDArray)} would run. */
  public static Explanation explain(INDArray a, INDArray b, INDArray c) {
    return explain(a, b, c, GemmOptions.DEFAULT);
  }

  /** Says how {@link #batchMmul(INDArray, INDArray, GemmOptions)} would run. */
  public static Explanation explain(INDArray a, INDArray b, GemmOptions options) {
    return Multiplier.active().explain(a, b, null, checked(options));
  }

  /** Says how {@link #batchMmul(INDArray, INDArray, INDArray, GemmOptions)} would run. */
  public static Explanation explain(INDArray a, INDArray b, INDArray c, GemmOptions options) {
    return Multiplier.active().explain(a, b, requireNonNull(c, NULL_C), checked(options));
  }

  /** Says how {@link #einsum(String, INDArray...)} would run, without running it. */
  public static EinsumExplanation explain(String equation, INDArray... operands) {
    return Einsum.active(equation, requireNonNull(operands, NULL_OPERANDS)).explain(null);
  }

  /**
   * Returns a contraction in the notation of NumPy's {@code einsum}, such as {@code
   * "bij,bjk,blk->bil"}, as a new array, in the current workspace if one is open.
   */
  public static INDArray einsum(String equation, INDArray... operands) {
    return EinsumOp.call(null, equation, requireNonNull(operands, NULL_OPERANDS));
  }

  /** Adds a contraction to the graph of its operands. */
  public static SDVariable einsum(String equation, SDVariable... operands) {
    return EinsumOp.addToGraph(equation, requireNonNull(operands, NULL_OPERANDS));
  }

  /** Writes a contraction into {@code result}, which must have its shape, and returns that. */
  public static INDArray einsumInto(INDArray result, String equation, INDArray... operands) {
    return EinsumOp.call(
        requireNonNull(result, NULL_RESULT), equation, requireNonNull(operands, NULL_OPERANDS));
  }

  /** Says how {@link #einsumInto} would run. */
  public static EinsumExplanation explainInto(
      INDArray result, String equation, INDArray... operands) {
    return Einsum.active(equation, requireNonNull(operands, NULL_OPERANDS))
        .explain(requireNonNull(result, NULL_RESULT));
  }

  private static INDArray multiply(
      INDArray a, INDArray b, @Nullable INDArray c, GemmOptions options) {

    return ActiveBackend.isProfiling()
        ? BatchGemmOp.runProfiled(a, b, c, checked(options))
        : Multiplier.active().multiply(a, b, c, checked(options));
  }

  private static GemmOptions checked(GemmOptions options) {
    return requireNonNull(options, "options is null; expected GemmOptions.DEFAULT or the like");
  }
}
