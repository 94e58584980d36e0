package dev.batchgemm.kernels.internal.einsum;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.List;

/**
 * {@code C = A * B}, {@code C = A} or {@code C = constant} at every place of some axes. C overlaps
 * neither itself nor an input.
 *
 * @param from the real type of the inputs
 * @param to that of C: the same, or one of the two is float and the other has 16 bits
 * @param inputs 2, 1 or 0
 * @param constant the value if there are no inputs
 * @param a the address of A, if it is read
 * @param b that of B
 * @param c that of C
 * @param axes with the strides of A, B and C, the fastest in C first. None is empty
 */
public record EntrywiseProblem(
    ElementType from,
    ElementType to,
    int inputs,
    double constant,
    long a,
    long b,
    long c,
    List<Axis> axes) {
  /** Returns what the problem does, in words. */
  public String action() {
    return inputs == 0 ? "fills" : inputs == 1 ? "copies" : "multiplies entry by entry";
  }
}
