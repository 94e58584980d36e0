package dev.batchgemm.kernels.internal.einsum;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * One call of an engine in each block.
 *
 * @param equation what it computes, with indices in the order of memory
 * @param shapes the sizes of those indices in a full block
 * @param from the type of the inputs
 * @param to the type of the output, which differs only in a copy
 * @param places up to two inputs, and then the output
 * @param nest the loops
 * @param constant the result, if there are no inputs
 */
public record Step(
    String equation,
    String shapes,
    ElementType from,
    ElementType to,
    List<Place> places,
    Nest nest,
    double constant) {
  /** Returns how many tensors are read. */
  public int inputs() {
    return places.size() - 1;
  }

  /** Returns where A, B or C is. An input that is not read has the place of C. */
  public Place place(int operand) {
    return places.get(Math.min(operand, inputs()));
  }

  /** Returns the addresses of A, B and C. */
  public long[] addresses(ToLongFunction<Place> address) {
    return new long[] {
      address.applyAsLong(place(A)), address.applyAsLong(place(B)), address.applyAsLong(place(C))
    };
  }

  /** Returns one block's work, for loops without a sum. */
  public EntrywiseProblem entrywise(Nest loops, long[] at) {
    return new EntrywiseProblem(from, to, inputs(), constant, at[A], at[B], at[C], loops.axes());
  }

  /** Returns one block's work, which sets its output or adds to it, for loops with a sum. */
  public GemmProblem product(Nest loops, long[] at, boolean adds) {
    Axis m = loops.axes().get(0);
    Axis n = loops.axes().get(1);
    Axis k = loops.axes().get(2);
    return new GemmProblem(
            to,
            m.size(),
            n.size(),
            k.size(),
            1,
            1,
            Scalar.ONE,
            matrix(at, A, m, k),
            matrix(at, B, k, n),
            adds ? Scalar.ONE : Scalar.ZERO,
            matrix(at, C, m, n))
        .over(loops.batch());
  }

  /** An axis of size 1 gets a stride that BLAS accepts. */
  private static Operand matrix(long[] at, int x, Axis rows, Axis columns) {
    long across = columns.size() > 1 ? columns.stride(x) : 1;
    long down = rows.size() > 1 ? rows.stride(x) : across == 1 ? columns.size() : 1;
    return Operand.strided(at[x], down, across, 0);
  }
}
