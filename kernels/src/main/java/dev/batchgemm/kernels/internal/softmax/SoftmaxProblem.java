package dev.batchgemm.kernels.internal.softmax;

import dev.batchgemm.kernels.ElementType;

/**
 * One pass over attention's matrices. Whoever builds a problem answers for the memory.
 *
 * @param step what is computed
 * @param in what is only read, or the same as {@code out}
 * @param out what is written, of the same shape
 * @param mask which keys are hidden
 */
public record SoftmaxProblem(Step step, Heads in, Heads out, KeyMask mask) {
  /** The kinds of pass. The kernels know them by their order. */
  public enum Step {
    /** See {@link SoftmaxProblem#weights}. */
    WEIGHTS,
    /** See {@link SoftmaxProblem#scoreGradient}. */
    SCORE_GRADIENT,
    /** See {@link SoftmaxProblem#copy}. */
    COPY
  }

  /** Refuses what no kernel takes. */
  public SoftmaxProblem {
    ElementType type = computedIn(in.type());
    boolean bothWide = in.type() == type && out.type() == type;
    boolean fits =
        step == Step.COPY
            ? computedIn(out.type()) == type && (in.type() == type || out.type() == type)
            : bothWide && in.isDense() && out.isDense();
    if (!fits || type.isComplex() || !in.shape().equals(out.shape())) {
      throw new IllegalArgumentException(
          "%s is from %s to %s; expected real matrices of one shape that are dense and of one wide type or, in a copy, one of them wide"
              .formatted(step, in, out));
    }
  }

  /**
   * Replaces dense scores, which have a row for each key, by the softmax of each column. A hidden
   * key gets the weight 0 whatever its scores are, also if all keys are hidden.
   */
  public static SoftmaxProblem weights(Heads scores, KeyMask mask) {
    return new SoftmaxProblem(Step.WEIGHTS, scores, scores, mask);
  }

  /** Replaces the dense gradient of the weights by that of the scores. */
  public static SoftmaxProblem scoreGradient(Heads weights, Heads gradient) {
    return new SoftmaxProblem(Step.SCORE_GRADIENT, weights, gradient, KeyMask.NONE);
  }

  /**
   * Copies between any two layouts, to or from the type {@link #computedIn} which they are. Here
   * each column belongs to a key, and those of hidden keys become 0.
   */
  public static SoftmaxProblem copy(Heads from, Heads to, KeyMask mask) {
    return new SoftmaxProblem(Step.COPY, from, to, mask);
  }

  /** Returns the type in which attention on a stored type is computed. */
  public static ElementType computedIn(ElementType stored) {
    return stored.bytes() < Float.BYTES ? ElementType.FLOAT : stored;
  }

  /** Returns the type of the arithmetic and of the mask. */
  public ElementType type() {
    return computedIn(in.type());
  }
}
