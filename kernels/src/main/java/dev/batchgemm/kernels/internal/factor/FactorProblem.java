package dev.batchgemm.kernels.internal.factor;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import java.util.List;

/**
 * A routine on every matrix of a batch.
 *
 * <p>The results of a bad matrix are NaN. If the status has no address, a plan's run then ends in a
 * {@link MatrixException}, once all results are written. Its index is the least offset that the
 * status of a bad matrix would have.
 *
 * <p>Whoever builds a problem answers for the memory: it exists, and an output overlaps no other
 * operand, unless it lies exactly where an input of its shape does. It overlaps itself only in that
 * what does not depend on right-hand sides may be shared wherever the factored inputs are.
 *
 * @param routine what is computed
 * @param type the type of every real entry
 * @param shape the sizes and options
 * @param operands one for each of the routine's slots, of which only the address and the strides of
 *     rows and columns count. One without entries has address 0, as has an output that is not
 *     wanted
 * @param axes the batch, with a stride for each slot
 */
public record FactorProblem(
    FactorRoutine routine,
    ElementType type,
    FactorShape shape,
    List<Operand> operands,
    List<Axis> axes) {

  /** Refuses complex types, and factors that are too large. */
  public FactorProblem {
    if (type.isComplex()) {
      throw new IllegalArgumentException("type is " + type + "; expected a real one");
    }
    routine.checkFactors(shape);
  }

  /** Returns the bytes of one entry of an operand. */
  public int entryBytes(int operand) {
    return routine.slots().get(operand).isInteger() ? Integer.BYTES : type.bytes();
  }

  /** Returns the number of the operand that is the status. */
  public int status() {
    return operands.size() - 1;
  }

  /** Returns whether a bad matrix is to end the run in an exception. */
  public boolean throwsOnFailure() {
    return operands.get(status()).address() == 0;
  }

  /** Returns the same problem on other memory. */
  public FactorProblem withOperands(List<Operand> others) {
    return new FactorProblem(routine, type, shape, others, axes);
  }
}
