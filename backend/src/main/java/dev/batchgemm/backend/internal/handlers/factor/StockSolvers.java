package dev.batchgemm.backend.internal.handlers.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY_LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LENIENT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.TRIANGULAR_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.UPPER;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.ops.internal.factor.FactorGradientOp;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.api.ops.custom.LinearSolve;
import org.nd4j.linalg.api.ops.custom.Logdet;
import org.nd4j.linalg.api.ops.custom.Lu;
import org.nd4j.linalg.api.ops.custom.TriangularSolve;
import org.nd4j.linalg.api.ops.impl.transforms.Cholesky;
import org.nd4j.linalg.api.ops.impl.transforms.custom.LogMatrixDeterminant;
import org.nd4j.linalg.api.ops.impl.transforms.custom.MatrixDeterminant;
import org.nd4j.linalg.api.ops.impl.transforms.custom.MatrixInverse;

/**
 * ND4J's solvers as routines. The classes here are ND4J's own with our gradients, which SameDiff
 * gets when it copies a graph to differentiate it.
 */
public final class StockSolvers {
  private StockSolvers() {}

  static List<OpHandler> handlers() {
    // Lambdas, as a reference to a constructor would load ND4J's class while ND4J starts.
    return List.of(
        new StockFactorHandler("solve", 1, StockSolvers::solve, () -> new SolveOp()) {
          /**
           * ND4J's own refuses all batches of different shapes, so none has to keep its meaning.
           */
          @Override
          boolean takesBatches(long[] first, long[] last) {
            return true;
          }
        },
        new StockFactorHandler(
            "triangular_solve", 1, StockSolvers::triangular, () -> new TriangularSolveOp()),
        new StockFactorHandler("matrix_inverse", 1, plain(INVERSE), () -> new InverseOp()),
        new StockFactorHandler(
            "matrix_determinant", 1, plain(DETERMINANT), () -> new DeterminantOp()),
        new StockFactorHandler(
            "log_matrix_determinant", 1, plain(LOG_DETERMINANT), () -> new LogDeterminantOp()),
        new StockFactorHandler(
            "logdet", 1, symmetric(CHOLESKY_LOG_DETERMINANT), () -> new LogdetOp()),
        new StockFactorHandler("cholesky", 1, symmetric(CHOLESKY), () -> new CholeskyOp()),
        new StockFactorHandler("lu", 2, plain(LU), () -> new LuOp()) {
          @Override
          public boolean accepts(OpCall call) {
            return super.accepts(call)
                && (call.integers().length == 0 || call.integers()[0] == integerType(call).toInt());
          }

          @Override
          DataType integerType(OpCall call) {
            long[] integers = call.integers();
            boolean isLong = integers.length > 0 && integers[0] == DataType.INT64.toInt();
            return isLong ? DataType.INT64 : DataType.INT32;
          }
        });
  }

  /** Returns the gradients of an op that runs as this request. */
  static List<SDVariable> gradients(
      DynamicCustomOp op,
      BiFunction<DataType, List<Boolean>, Request> request,
      List<SDVariable> upstream) {
    boolean[] booleans = op.bArgs();
    List<Boolean> flags = IntStream.range(0, booleans.length).mapToObj(i -> booleans[i]).toList();
    return FactorGradientOp.addToGraph(
        request.apply(op.arg(0).dataType(), flags),
        op.args(),
        List.of(op.outputVariables()),
        upstream);
  }

  private static BiFunction<DataType, List<Boolean>, Request> plain(FactorRoutine routine) {
    return (type, booleans) -> Request.of(routine);
  }

  /** The one argument is {@code adjoint}. */
  private static Request solve(DataType type, List<Boolean> booleans) {
    return new Request(SOLVE, LENIENT, 0, !booleans.isEmpty() && booleans.get(0));
  }

  /** The arguments are {@code lower}, which holds if it is left off, and {@code adjoint}. */
  private static Request triangular(DataType type, List<Boolean> booleans) {
    boolean lower = booleans.isEmpty() || booleans.get(0);
    boolean adjoint = booleans.size() > 1 && booleans.get(1);
    return new Request(TRIANGULAR_SOLVE, LENIENT | (lower == adjoint ? UPPER : 0), 0, adjoint);
  }

  /** ND4J reads the upper triangle. The two may differ in the second half of their digits. */
  private static BiFunction<DataType, List<Boolean>, Request> symmetric(FactorRoutine routine) {
    return (type, booleans) -> {
      int bits = type == DataType.DOUBLE ? 52 : type == DataType.FLOAT ? 23 : 10;
      return new Request(routine, 0, Math.scalb(1.0, -bits / 2), true);
    };
  }

  /** The op {@code solve}. */
  public static final class SolveOp extends LinearSolve {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, StockSolvers::solve, upstream);
    }
  }

  /** The op {@code triangular_solve}. */
  public static final class TriangularSolveOp extends TriangularSolve {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, StockSolvers::triangular, upstream);
    }
  }

  /** The op {@code matrix_inverse}. */
  public static final class InverseOp extends MatrixInverse {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, plain(INVERSE), upstream);
    }
  }

  /** The op {@code matrix_determinant}. */
  public static final class DeterminantOp extends MatrixDeterminant {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, plain(DETERMINANT), upstream);
    }
  }

  /** The op {@code log_matrix_determinant}. */
  public static final class LogDeterminantOp extends LogMatrixDeterminant {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      // The op has no sign, and the gradient needs none.
      return FactorGradientOp.addToGraph(
          Request.of(LOG_DETERMINANT),
          args(),
          List.of(outputVariable(), outputVariable()),
          List.of(upstream.get(0), upstream.get(0)));
    }
  }

  /** The op {@code logdet}. */
  public static final class LogdetOp extends Logdet {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, symmetric(CHOLESKY_LOG_DETERMINANT), upstream);
    }
  }

  /** The op {@code cholesky}. */
  public static final class CholeskyOp extends Cholesky {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, symmetric(CHOLESKY), upstream);
    }
  }

  /** The op {@code lu}. */
  public static final class LuOp extends Lu {
    @Override
    public List<SDVariable> doDiff(List<SDVariable> upstream) {
      return gradients(this, plain(LU), upstream);
    }
  }
}
