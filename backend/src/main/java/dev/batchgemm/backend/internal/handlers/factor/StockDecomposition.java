package dev.batchgemm.backend.internal.handlers.factor;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.FULL_SVD;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LEAST_SQUARES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.QR;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.RIDGE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SIGNS_OF_DIAGONAL;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SINGULAR_VALUES;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SVD;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.factor.Algebra;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.FactorInputs;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/**
 * Runs ND4J's {@code svd}, {@code qr} or {@code lstsq} as a routine. Calls with empty arrays, mixed
 * types or unequal batches stay with ND4J.
 *
 * @param opName the op's name
 * @param request what a call computes, or nothing if its arguments are for ND4J to judge
 */
record StockDecomposition(String opName, Function<OpCall, Optional<Request>> request)
    implements OpHandler {
  /** The outputs of an SVD with vectors, which ND4J has as S, U and V, and we as U, S and Vt. */
  private static final int SVD_OUTPUTS = 3;

  /**
   * With more rows than both of these, ND4J's "fast" least squares, which are one product and then
   * a small system, beat any decomposition of the whole matrix (decompositions-corners).
   */
  private static final long FEW_ROWS = 64;

  private static final long MOST_ROWS_PER_COLUMN = 8;

  static List<OpHandler> handlers() {
    return List.of(
        new StockDecomposition("svd", StockDecomposition::svd),
        new StockDecomposition("qr", StockDecomposition::qr),
        new StockDecomposition("lstsq", StockDecomposition::leastSquares),
        new StockDecomposition("solve_ls", StockDecomposition::leastSquares));
  }

  @Override
  public boolean accepts(OpCall call) {
    List<INDArray> inputs = call.inputs();
    if (request.apply(call).filter(r -> r.routine().inputs().size() == inputs.size()).isEmpty()
        || inputs.stream()
            .anyMatch(x -> x == null || x.rank() < 2 || x.isEmpty() || x.length() == 0)) {
      return false;
    }
    DataType type = inputs.get(0).dataType();
    long[] first = inputs.get(0).shape();
    long[] last = inputs.get(inputs.size() - 1).shape();
    return type.isFPType()
        && Arrays.equals(first, 0, first.length - 2, last, 0, last.length - 2)
        && Stream.concat(inputs.stream(), call.outputs().stream())
            .allMatch(x -> x != null && x.dataType() == type);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    Request accepted = request.apply(call).orElseThrow();
    FactorInputs inputs = factorCall(accepted, call).inputs();
    List<long[]> shapes = accepted.routine().outputs().stream().map(inputs::shapeOf).toList();
    if (shapes.size() == SVD_OUTPUTS) {
      shapes = List.of(shapes.get(1), shapes.get(0), Algebra.swapped(shapes.get(2)));
    }
    INDArray last = call.inputs().get(call.inputs().size() - 1);
    return shapes.stream()
        .map(shape -> OpCall.dense(last.dataType(), shape, last.ordering()))
        .toList();
  }

  @Override
  public void run(OpCall call, List<INDArray> outputs) {
    Request accepted = request.apply(call).orElseThrow();
    FactorCall factorCall = factorCall(accepted, call);
    List<INDArray> results = outputs;
    if (outputs.size() == SVD_OUTPUTS) {
      Slot vt = accepted.routine().outputs().get(2);
      ArrayChecks.checkShape("V", outputs.get(2), Algebra.swapped(factorCall.inputs().shapeOf(vt)));
      results = List.of(outputs.get(1), outputs.get(0), Algebra.transposed(outputs.get(2)));
    }
    factorCall.run(call.platform(), results, null);
  }

  private static FactorCall factorCall(Request request, OpCall call) {
    return new FactorCall(request, call.inputs().toArray(new INDArray[0]));
  }

  /**
   * The integers are "full", "with vectors" and the size at which ND4J changes its method. The op
   * that {@code Nd4j.linalg().svd} makes has the first two as booleans.
   */
  private static Optional<Request> svd(OpCall call) {
    long[] integers = call.integers();
    List<Boolean> flags =
        integers.length < 3 ? call.booleans() : List.of(integers[0] != 0, integers[1] != 0);
    if (flags.size() < 2) {
      return Optional.empty();
    }
    return Optional.of(Request.of(!flags.get(1) ? SINGULAR_VALUES : flags.get(0) ? FULL_SVD : SVD));
  }

  /** The one argument is "full". */
  private static Optional<Request> qr(OpCall call) {
    boolean isFull = !call.booleans().isEmpty() && call.booleans().get(0);
    return Optional.of(Request.of(isFull ? FULL_QR : QR).withFlags(SIGNS_OF_DIAGONAL));
  }

  /** The regulariser counts only with "fast", which holds if it is left off. */
  private static Optional<Request> leastSquares(OpCall call) {
    boolean isFast = call.booleans().isEmpty() || call.booleans().get(0);
    double ridge = isFast && call.reals().length > 0 ? call.reals()[0] : 0;
    return ridge >= 0 && !(isFast && isLong(call.inputs()))
        ? Optional.of(new Request(LEAST_SQUARES, RIDGE, ridge, false))
        : Optional.empty();
  }

  private static boolean isLong(List<INDArray> inputs) {
    INDArray a = inputs.isEmpty() ? null : inputs.get(0);
    return a != null
        && a.rank() >= 2
        && a.size(a.rank() - 2) > Math.max(FEW_ROWS, MOST_ROWS_PER_COLUMN * a.size(a.rank() - 1));
  }
}
