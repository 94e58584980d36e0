package dev.batchgemm.tests.factor;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.List;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * What the factor suite runs on.
 *
 * @param platform the platform under test
 * @param smallEngine the route of sizes up to 16
 * @param sizes those whose accuracy is checked
 * @param cases how many random cases a property gets
 */
public record FactorTarget(Platform platform, String smallEngine, int[] sizes, int cases) {
  /** A group of tests that runs on any target. */
  public interface Tests {
    FactorTarget target();
  }

  /** The results of a call that asked for a status. */
  public record Outcome(List<INDArray> results, int[] status) {
    public INDArray first() {
      return results.get(0);
    }
  }

  /** Returns the first result, or throws on a bad matrix. */
  public INDArray run(FactorRoutine routine, INDArray... inputs) {
    return new FactorCall(Request.of(routine), inputs).run(platform, List.of(), null).get(0);
  }

  public Outcome attempt(FactorRoutine routine, INDArray... inputs) {
    return attempt(Request.of(routine), inputs);
  }

  public Outcome attempt(Request request, INDArray... inputs) {
    FactorCall call = new FactorCall(request, inputs);
    INDArray status = Nd4j.create(DataType.INT32, call.inputs().shapeOf(Slot.STATUS)).assign(-1);
    return new Outcome(call.run(platform, List.of(), status), status.data().asInt());
  }
}
