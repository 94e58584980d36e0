package dev.batchgemm.backend.internal.handlers.factor;

import dev.batchgemm.backend.internal.OpCall;
import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.FactorInputs;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/**
 * Runs one of ND4J's ops as a routine. The op's outputs are the routine's last results, in the
 * order of its last input, as ND4J gives them. Calls with empty arrays, or with types or ranks that
 * we do not take, stay with ND4J.
 */
class StockFactorHandler implements OpHandler {
  private final String name;
  private final int outputs;
  private final BiFunction<DataType, List<Boolean>, Request> request;
  private final Supplier<DifferentialFunction> opClass;

  /**
   * Describes an op.
   *
   * @param outputs how many it has
   * @param request what it computes, from the type of its inputs and its boolean arguments
   * @param opClass makes a subclass of ND4J's that has our gradient
   */
  StockFactorHandler(
      String name,
      int outputs,
      BiFunction<DataType, List<Boolean>, Request> request,
      Supplier<DifferentialFunction> opClass) {
    this.name = name;
    this.outputs = outputs;
    this.request = request;
    this.opClass = opClass;
  }

  @Override
  public String opName() {
    return name;
  }

  @Override
  public boolean accepts(OpCall call) {
    List<INDArray> inputs = call.inputs();
    for (INDArray input : inputs) {
      if (input == null
          || input.rank() < 2
          || input.isEmpty()
          || input.length() == 0
          || !input.dataType().isFPType()
          || input.dataType() != inputs.get(0).dataType()) {
        return false;
      }
    }
    if (inputs.isEmpty() || inputs.size() != request(call).routine().inputs().size()) {
      return false;
    }
    return takesBatches(batch(inputs.get(0)), batch(inputs.get(inputs.size() - 1)));
  }

  /** ND4J pairs batches of one length in order, whatever their shapes, so it keeps those. */
  boolean takesBatches(long[] first, long[] last) {
    return Arrays.equals(first, last)
        || ArrayUtil.prodLong(first) != ArrayUtil.prodLong(last)
        || (ArrayUtil.prodLong(first) == 1 && first.length < last.length);
  }

  @Override
  public List<LongShapeDescriptor> outputShapes(OpCall call) {
    FactorInputs inputs = factorCall(call).inputs();
    List<Slot> slots = request(call).routine().outputs();
    char order = call.inputs().get(call.inputs().size() - 1).ordering();
    List<LongShapeDescriptor> shapes = new ArrayList<>();
    for (Slot slot : slots.subList(slots.size() - outputs, slots.size())) {
      long[] shape = inputs.shapeOf(slot);
      DataType type = slot.isInteger() ? integerType(call) : inputs.typeOf(slot);
      shapes.add(
          OpCall.dense(type, shape, slot.extents().isEmpty() && shape.length < 2 ? 'c' : order));
    }
    return shapes;
  }

  @Override
  public void run(OpCall call, List<INDArray> given) {
    FactorCall factorCall = factorCall(call);
    FactorInputs inputs = factorCall.inputs();
    List<Slot> slots = request(call).routine().outputs();
    int unwanted = slots.size() - outputs;
    List<INDArray> results = new ArrayList<>();
    for (int i = 0; i < slots.size(); i++) {
      Slot slot = slots.get(i);
      if (i >= unwanted) {
        ArrayChecks.checkShape(slot.name(), given.get(i - unwanted), inputs.shapeOf(slot));
      }
      results.add(
          i >= unwanted && given.get(i - unwanted).dataType() == inputs.typeOf(slot)
              ? given.get(i - unwanted)
              : call.platform().allocate(inputs.typeOf(slot), inputs.shapeOf(slot), 'c'));
    }
    factorCall.run(call.platform(), results, null);
    for (int i = 0; i < outputs; i++) {
      if (results.get(i + unwanted).dataType() != given.get(i).dataType()) {
        Copies.assign(given.get(i), results.get(i + unwanted));
      }
    }
  }

  @Override
  public List<DifferentialFunction> opClasses() {
    return List.of(opClass.get());
  }

  /** Returns the type of an integer output. */
  DataType integerType(OpCall call) {
    return DataType.INT32;
  }

  private Request request(OpCall call) {
    return request.apply(call.inputs().get(0).dataType(), call.booleans());
  }

  private FactorCall factorCall(OpCall call) {
    return new FactorCall(request(call), call.inputs().toArray(new INDArray[0]));
  }

  private static long[] batch(INDArray x) {
    return Arrays.copyOf(x.shape(), x.rank() - 2);
  }
}
