package dev.batchgemm.layers.internal.attention;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The arguments of one of ND4J's four attention ops, in a form that we cover. As in ND4J, the
 * minibatch is the first axis and time the last.
 *
 * @param queries {@code [batch, features, queries]}; without projections, heads may be a second
 *     axis
 * @param keys {@code [batch, features, keys]}, likewise
 * @param values {@code [batch, value features, keys]}, likewise
 * @param projections Wq, Wk and Wv as {@code [heads, head size, features]} and Wo as {@code [heads
 *     * head size, outputs]}; or none
 * @param upstream the gradient of the output, if gradients are wanted
 * @param mask {@code [batch, keys]}, of any type: 1 to keep a key and 0 to hide it. As in ND4J,
 *     either size may be 1, and axes of size 1 may follow
 */
record AttentionInputs(
    INDArray queries,
    INDArray keys,
    INDArray values,
    List<INDArray> projections,
    @Nullable INDArray upstream,
    @Nullable INDArray mask) {

  /** Returns an op's inputs, or null if they are for ND4J to compute or to refuse. */
  static @Nullable AttentionInputs of(List<INDArray> arrays, boolean projected, boolean gradient) {
    int operands = projected ? 7 : 3;
    int required = operands + (gradient ? 1 : 0);
    if (arrays.size() < required || arrays.size() > required + 1 || !haveEntries(arrays)) {
      return null;
    }
    AttentionInputs inputs =
        new AttentionInputs(
            arrays.get(0),
            arrays.get(1),
            arrays.get(2),
            List.copyOf(arrays.subList(3, operands)),
            gradient ? arrays.get(operands) : null,
            arrays.size() > required ? arrays.get(required) : null);
    return haveOneType(arrays.subList(0, required)) && inputs.fit() ? inputs : null;
  }

  /** Returns the arrays that have gradients, in the order of the gradient op's outputs. */
  List<INDArray> operands() {
    List<INDArray> operands = new ArrayList<>(List.of(queries, keys, values));
    operands.addAll(projections);
    return operands;
  }

  long[] outputShape() {
    long[] shape = queries.shape().clone();
    shape[shape.length - 2] = projections.isEmpty() ? values.size(-2) : projections.get(3).size(1);
    return shape;
  }

  /** Returns the shape of the attention weights, whose matrices have a column for each query. */
  long[] weightsShape() {
    long[] shape =
        projections.isEmpty()
            ? queries.shape().clone()
            : new long[] {queries.size(0), projections.get(0).size(0), 0, queries.size(2)};
    shape[shape.length - 2] = keys.size(-1);
    return shape;
  }

  /** Returns the arrays with a part for each example, but for the mask. */
  List<INDArray> sequences() {
    return upstream == null
        ? List.of(queries, keys, values)
        : List.of(queries, keys, values, upstream);
  }

  private static boolean haveEntries(List<INDArray> arrays) {
    return arrays.stream().allMatch(x -> x != null && !x.wasClosed() && x.length() > 0);
  }

  private static boolean haveOneType(List<INDArray> arrays) {
    DataType type = arrays.get(0).dataType();
    return type.isFPType() && arrays.stream().allMatch(x -> x.dataType() == type);
  }

  private boolean fit() {
    int rank = queries.rank();
    if ((rank != 3 && rank != 4) || keys.rank() != rank || values.rank() != rank) {
      return false;
    }
    return Arrays.equals(queries.shape(), 0, rank - 2, keys.shape(), 0, rank - 2)
        && Arrays.equals(queries.shape(), 0, rank - 2, values.shape(), 0, rank - 2)
        && keys.size(-1) == values.size(-1)
        && (projections.isEmpty() ? queries.size(-2) == keys.size(-2) : projectionsFit())
        && (upstream == null || hasShape(upstream, outputShape()))
        && (mask == null || fitsKeys(mask));
  }

  private boolean fitsKeys(INDArray x) {
    return (x.dataType().isNumerical() || x.dataType() == DataType.BOOL)
        && x.rank() >= 2
        && x.length() == x.size(0) * x.size(1)
        && (x.size(0) == 1 || x.size(0) == keys.size(0))
        && (x.size(1) == 1 || x.size(1) == keys.size(-1));
  }

  private boolean projectionsFit() {
    INDArray wq = projections.get(0);
    INDArray wv = projections.get(2);
    INDArray wo = projections.get(3);
    return queries.rank() == 3
        && wq.rank() == 3
        && wv.rank() == 3
        && wo.rank() == 2
        && wq.size(2) == queries.size(1)
        && hasShape(projections.get(1), wq.size(0), wq.size(1), keys.size(1))
        && hasShape(wv, wq.size(0), wv.size(1), values.size(1))
        && wo.size(0) == wv.size(0) * wv.size(1);
  }

  private static boolean hasShape(INDArray array, long... shape) {
    return Arrays.equals(array.shape(), shape);
  }
}
