package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;
import java.util.ArrayList;
import java.util.List;

/**
 * Attention as batched products: {@code P = softmax(scale K'Q)} and {@code O = V P} for each head,
 * between projections if there are any. One product projects an example to all heads, which are
 * then views of its rows, so nothing is permuted.
 *
 * <p>A weight of 0 does not undo a NaN or an Inf, so hidden keys and values are cleared before they
 * enter a sum.
 *
 * @param steps computes, and has the working memory
 * @param projections Wq, Wk, Wv and Wo, each dense and one example; or none
 * @param scaled whether scores are divided by the square root of the head size
 */
record Attention(Steps steps, List<Heads> projections, boolean scaled) {
  /** Computes the output and, if there is a second dense result, the weights. */
  void forward(List<Heads> given, KeyMask mask, List<Heads> results) {
    // A hidden key spoils only its own scores, which the softmax does not read.
    List<Heads> heads = project(readable(given, KeyMask.NONE, mask));
    Heads p = results.size() > 1 ? results.get(1) : steps.blank(scoresShape(heads));
    weigh(heads, mask, p);
    if (projections.isEmpty()) {
      steps.multiply(1, heads.get(2), p, 0, results.get(0));
    } else {
      Heads attended = steps.product(heads.get(2), p);
      steps.multiply(1, projections.get(3).transposed(), attended.split(1), 0, results.get(0));
    }
  }

  /**
   * Computes the dense gradients of the queries, keys and values, which the output's gradient
   * follows in {@code given}. Those of the projections are added to {@code keep} times their old
   * values.
   */
  void backward(
      List<Heads> given,
      KeyMask mask,
      List<Heads> gradients,
      List<Heads> ofProjections,
      double keep) {
    List<Heads> inputs = readable(given, mask, mask);
    Heads upstream = steps.readable(given.get(3), KeyMask.NONE);
    List<Heads> heads = project(inputs);
    Heads p = steps.blank(scoresShape(heads));
    weigh(heads, mask, p);
    if (projections.isEmpty()) {
      headGradients(heads, p, upstream, gradients);
      return;
    }
    Heads attended = steps.product(heads.get(2), p);
    steps.multiply(1, attended.split(1), upstream.transposed(), keep, ofProjections.get(3));
    // The attended values are spent, and their gradient takes their place.
    steps.multiply(1, projections.get(3), upstream, 0, attended.split(1));

    List<Heads> ofHeads = heads.stream().map(x -> steps.blank(x.shape())).toList();
    headGradients(heads, p, attended, ofHeads);
    for (int i = 0; i < ofHeads.size(); i++) {
      Heads ofProjected = ofHeads.get(i).split(1);
      steps.multiply(1, projections.get(i).split(1).transposed(), ofProjected, 0, gradients.get(i));
      steps.multiply(
          1, ofProjected, inputs.get(i).transposed(), keep, ofProjections.get(i).split(1));
    }
  }

  private void headGradients(List<Heads> heads, Heads p, Heads upstream, List<Heads> gradients) {
    steps.multiply(1, upstream, p.transposed(), 0, gradients.get(2));
    Heads ofScores = steps.product(heads.get(2).transposed(), upstream);
    steps.run(SoftmaxProblem.scoreGradient(p, ofScores));
    steps.multiply(scale(heads), heads.get(1), ofScores, 0, gradients.get(0));
    steps.multiply(scale(heads), heads.get(0), ofScores.transposed(), 0, gradients.get(1));
  }

  private void weigh(List<Heads> heads, KeyMask mask, Heads p) {
    steps.multiply(scale(heads), heads.get(1).transposed(), heads.get(0), 0, p);
    steps.run(SoftmaxProblem.weights(p, mask));
  }

  private static Heads.Shape scoresShape(List<Heads> heads) {
    return Steps.productShape(heads.get(1).transposed(), heads.get(0));
  }

  private double scale(List<Heads> heads) {
    return scaled ? 1 / Math.sqrt((double) heads.get(1).shape().rows()) : 1;
  }

  /** Returns the queries, keys and values. Keys that are the values share their copy. */
  private List<Heads> readable(List<Heads> given, KeyMask ofKeys, KeyMask ofValues) {
    Heads values = steps.readable(given.get(2), ofValues);
    Heads keys = given.get(1).equals(given.get(2)) ? values : steps.readable(given.get(1), ofKeys);
    return List.of(steps.readable(given.get(0), KeyMask.NONE), keys, values);
  }

  /** Returns what the heads see: the inputs, after their projections if they have any. */
  private List<Heads> project(List<Heads> inputs) {
    if (projections.isEmpty()) {
      return inputs;
    }
    List<Heads> heads = new ArrayList<>();
    for (int i = 0; i < inputs.size(); i++) {
      Heads w = projections.get(i);
      heads.add(steps.product(w.split(1), inputs.get(i)).split(w.shape().heads()));
    }
    return heads;
  }
}
