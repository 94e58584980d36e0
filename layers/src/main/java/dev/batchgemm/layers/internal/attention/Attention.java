package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.Multiplier;
import dev.batchgemm.ops.internal.gemm.Product;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Attention as batched products: {@code P = softmax(scale K'Q)} and {@code O = V P} for each head,
 * between projections if there are any. One product projects an example to all heads, which are
 * then views of its rows, so nothing is permuted or copied.
 *
 * @param multiplier computes the products
 * @param softmax computes the step between them
 * @param scaled whether scores are divided by the square root of the head size
 */
record Attention(Multiplier multiplier, Softmax softmax, boolean scaled) {
  private static final GemmOptions NN = GemmOptions.DEFAULT;
  private static final GemmOptions TN = NN.withOps(Op.T, Op.N);
  private static final GemmOptions NT = NN.withOps(Op.N, Op.T);

  /** Computes the output and, if there is a dense array for them, the weights. */
  void forward(AttentionInputs in, INDArray output, @Nullable INDArray weights) {
    AttentionInputs heads = heads(in);
    INDArray p = weights(heads, weights);
    if (in.projections().isEmpty()) {
      multiplier.multiply(heads.values(), p, output, NN);
    } else {
      INDArray attended = multiplier.multiply(heads.values(), p, null, NN);
      multiplier.multiply(in.projections().get(3), joined(attended), output, TN);
    }
  }

  /**
   * Computes the gradients of {@link AttentionInputs#operands} into dense arrays. Those of the
   * projections are added to {@code keep} times their old values.
   */
  void backward(AttentionInputs in, List<INDArray> gradients, Scalar keep) {
    AttentionInputs heads = heads(in);
    INDArray p = weights(heads, null);
    INDArray upstream = Objects.requireNonNull(in.upstream());
    if (in.projections().isEmpty()) {
      headGradients(heads, p, upstream, gradients);
      return;
    }
    INDArray attended = multiplier.multiply(heads.values(), p, null, NN);
    multiplier.storeSum(Product.of(joined(attended), upstream, NT), keep, gradients.get(6));
    // The attended values are spent, and their gradient takes their place.
    multiplier.multiply(in.projections().get(3), upstream, joined(attended), NN);

    List<INDArray> ofHeads = heads.operands().stream().map(this::allocateLike).toList();
    headGradients(heads, p, attended, ofHeads);
    List<INDArray> operands = in.operands();
    for (int i = 0; i < ofHeads.size(); i++) {
      INDArray ofProjected = joined(ofHeads.get(i));
      multiplier.multiply(joined(in.projections().get(i)), ofProjected, gradients.get(i), TN);
      multiplier.storeSum(
          Product.of(ofProjected, operands.get(i), NT), keep, joined(gradients.get(3 + i)));
    }
  }

  private void headGradients(
      AttentionInputs heads, INDArray p, INDArray upstream, List<INDArray> gradients) {
    multiplier.multiply(upstream, p, gradients.get(2), NT);
    INDArray ofScores = multiplier.multiply(heads.values(), upstream, null, TN);
    softmax.toScoreGradient(p, ofScores);
    multiplier.multiply(heads.keys(), ofScores, gradients.get(0), NN.withAlpha(scale(heads)));
    multiplier.multiply(heads.queries(), ofScores, gradients.get(1), NT.withAlpha(scale(heads)));
  }

  private INDArray weights(AttentionInputs heads, @Nullable INDArray target) {
    INDArray scores =
        multiplier.multiply(heads.keys(), heads.queries(), target, TN.withAlpha(scale(heads)));
    softmax.toWeights(scores, heads.mask());
    return scores;
  }

  private double scale(AttentionInputs heads) {
    return scaled ? 1 / Math.sqrt((double) heads.keys().size(-2)) : 1;
  }

  /** Returns what the heads see: the inputs, after their projections if they have any. */
  private AttentionInputs heads(AttentionInputs in) {
    List<INDArray> w = in.projections();
    if (w.isEmpty()) {
      return in;
    }
    return new AttentionInputs(
        project(w.get(0), in.queries()),
        project(w.get(1), in.keys()),
        project(w.get(2), in.values()),
        List.of(),
        null,
        in.mask());
  }

  private INDArray project(INDArray w, INDArray x) {
    return multiplier
        .multiply(joined(w), x, null, NN)
        .reshape('c', x.size(0), w.size(0), w.size(1), x.size(2));
  }

  /** Views {@code [..., heads, rows, columns]} as {@code [..., heads * rows, columns]}. */
  private static INDArray joined(INDArray heads) {
    long rows = heads.size(-3) * heads.size(-2);
    return heads.rank() == 3
        ? heads.reshape('c', rows, heads.size(-1))
        : heads.reshape('c', heads.size(0), rows, heads.size(-1));
  }

  private INDArray allocateLike(INDArray array) {
    return multiplier.platform().allocate(array.dataType(), array.shape(), 'c');
  }
}
