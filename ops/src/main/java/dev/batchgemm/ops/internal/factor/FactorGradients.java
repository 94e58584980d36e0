package dev.batchgemm.ops.internal.factor;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.arrays.Views;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Computes a {@link FactorGradientOp}: the table of gradients, and what they all need. */
public final class FactorGradients {
  private final Request request;
  private final List<INDArray> operands;
  private final FactorInputs inputs;

  /** Checks the operands of the op. */
  public FactorGradients(Request request, List<INDArray> operands) {
    FactorRoutine routine = request.routine();
    int count = routine.inputs().size();
    if (operands.size() != count + 2 * routine.outputs().size()) {
      throw new IllegalArgumentException(
          "%s has %d inputs; expected those of %s, its results and their gradients"
              .formatted(FactorGradientOp.NAME, operands.size(), routine));
    }
    this.request = request;
    this.operands = operands;
    this.inputs = new FactorInputs(request, operands.subList(0, count).toArray(new INDArray[0]));
  }

  /** Returns the inputs that have a gradient. */
  public List<INDArray> realInputs() {
    List<Slot> slots = request.routine().inputs();
    return IntStream.range(0, slots.size())
        .filter(x -> !slots.get(x).isInteger())
        .mapToObj(operands::get)
        .toList();
  }

  /** Writes the gradient of each real input. */
  public void store(Platform platform, List<INDArray> targets) {
    List<INDArray> reals = realInputs();
    for (int x = 0; x < reals.size(); x++) {
      ArrayChecks.checkShape("A gradient", targets.get(x), reals.get(x).shape());
    }
    try (Algebra algebra = new Algebra(platform)) {
      List<INDArray> gradients = new ArrayList<>(compute(algebra, prepared(algebra)));
      if (request.transposed()) {
        gradients.set(0, Algebra.transposed(gradients.get(0)));
      }
      for (int x = 0; x < reals.size(); x++) {
        INDArray target = targets.get(x);
        boolean isVector = target.rank() < gradients.get(x).rank();
        Copies.assign(isVector ? Algebra.withAxes(target, 1) : target, gradients.get(x));
      }
    }
  }

  private List<INDArray> compute(Algebra algebra, Forward forward) {
    SolverGradients solvers = new SolverGradients(algebra, request, forward);
    DecompositionGradients decompositions = new DecompositionGradients(algebra, request, forward);
    return switch (request.routine()) {
      case SOLVE -> solvers.solve();
      case TRIANGULAR_SOLVE -> solvers.triangularSolve();
      case INVERSE -> solvers.inverse();
      case DETERMINANT -> solvers.determinant();
      case LOG_DETERMINANT -> solvers.logDeterminant();
      case LU -> solvers.lu();
      case LU_SOLVE -> solvers.luSolve();
      case CHOLESKY -> solvers.cholesky();
      case CHOLESKY_SOLVE -> solvers.choleskySolve();
      case CHOLESKY_LOG_DETERMINANT -> solvers.choleskyLogDeterminant();
      case SYMMETRIC_EIGENVALUES -> decompositions.eigenvalues();
      case SYMMETRIC_EIGEN -> decompositions.eigen();
      case SINGULAR_VALUES -> decompositions.singularValues();
      case SVD, FULL_SVD -> decompositions.svd();
      case QR, FULL_QR -> decompositions.qr();
      case LEAST_SQUARES -> decompositions.leastSquares();
      case TRIANGLE, GAP_QUOTIENTS, COLUMN_QUOTIENTS ->
          throw new IllegalArgumentException("There are no second derivatives");
    };
  }

  private Forward prepared(Algebra algebra) {
    FactorRoutine routine = request.routine();
    int count = routine.inputs().size();
    int results = routine.outputs().size();
    List<INDArray> all = new ArrayList<>();
    for (int i = 0; i < operands.size(); i++) {
      Slot slot = routine.slots().get(i < count + results ? i : i - results);
      INDArray x = operands.get(i);
      if (slot.isOutput()) {
        x = shaped(slot, x);
      }
      DataType wide = inputs.type().bytes() < Float.BYTES ? DataType.FLOAT : inputs.typeOf(slot);
      DataType type = slot.isInteger() ? DataType.INT32 : wide;
      x = x.dataType() == type ? x : algebra.copy(x, type);
      x = inputs.itemOf(slot).rank() < slot.extents().size() ? Algebra.withAxes(x, 1) : x;
      all.add(i == 0 && request.transposed() ? Algebra.transposed(x) : x);
    }
    return new Forward(
        all.subList(0, count),
        all.subList(count, count + results),
        all.subList(count + results, all.size()));
  }

  /** SameDiff gives a result that is itself a loss one number as its gradient. */
  private INDArray shaped(Slot slot, INDArray x) {
    long[] shape = inputs.shapeOf(slot);
    ArrayChecks.checkMemory(slot.name(), x);
    if (x.rank() == 0 && shape.length > 0) {
      return Views.of(x, 0, shape, new long[shape.length]);
    }
    ArrayChecks.checkShape(slot.name(), x, shape);
    return x;
  }

  /**
   * A routine's operands as its gradient takes them: float or double, with the first input as the
   * routine read it, and a vector of right-hand sides as a column.
   */
  record Forward(List<INDArray> inputs, List<INDArray> results, List<INDArray> upstream) {}
}
