package dev.batchgemm.ops.internal.einsum;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.einsum.Contraction;
import dev.batchgemm.kernels.internal.einsum.EinsumPlanner;
import dev.batchgemm.kernels.internal.einsum.EinsumProblem;
import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.kernels.internal.einsum.Schedule;
import dev.batchgemm.kernels.internal.einsum.Subscripts;
import dev.batchgemm.ops.EinsumExplanation;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.Platform;
import dev.batchgemm.ops.internal.arrays.StagedOutputs;
import dev.batchgemm.ops.internal.arrays.Views;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** An equation and its operands, checked. Direct calls, our ops and stock ops all come here. */
public final class Einsum {
  private static final String RESULT = "The result";
  private static final String UPSTREAM = "The result's gradient";

  /** Stands for the address of an array that is not allocated yet, and so is well aligned. */
  private static final long FRESH_ADDRESS = 1 << 21;

  private final Platform platform;
  private final Equation equation;
  private final List<INDArray> operands;
  private final Subscripts subscripts;
  private final DataType dataType;
  private final ElementType type;

  /** Checks all that does not depend on the result. */
  public Einsum(Platform platform, Equation equation, List<INDArray> operands) {
    equation.checkOperandCount(operands.size());
    List<long[]> shapes = new ArrayList<>();
    for (int x = 0; x < operands.size(); x++) {
      check(name(x), operands.get(x), operands.get(0));
      shapes.add(operands.get(x).shape());
    }
    this.platform = platform;
    this.equation = equation;
    this.operands = operands;
    this.dataType = operands.get(0).dataType();
    this.type = ArrayChecks.elementType(name(0), dataType, false);
    this.subscripts = new Subscripts(equation, shapes);
  }

  /** Checks a direct call, on the backend that ND4J has loaded. */
  public static Einsum active(String equation, INDArray... operands) {
    return new Einsum(ActiveBackend.platform(), Equation.parse(equation), Arrays.asList(operands));
  }

  /** Returns what messages call an operand. */
  static String name(int operand) {
    return "Operand " + operand;
  }

  /** Returns the shape of the result. */
  public long[] shape() {
    return subscripts.resultShape();
  }

  /** Returns the type of every array. */
  public DataType dataType() {
    return dataType;
  }

  /** Returns the result as a new row-major array. */
  public INDArray compute() {
    Schedule schedule = schedule(Views.rowMajorStrides(shape()));
    INDArray result = platform.allocate(dataType, shape(), 'c');
    run(schedule, operands, result);
    return result;
  }

  /** Writes the result into an array, which may overlap an operand. */
  public void store(INDArray result) {
    checkOutput(RESULT, result, shape());
    StagedOutputs staged = new StagedOutputs(platform, operands);
    INDArray target = staged.place(result);
    run(schedule(target.stride()), operands, target);
    staged.deliver();
  }

  /** Says how {@link #store} would run or, without an array, {@link #compute}. */
  public EinsumExplanation explain(@Nullable INDArray result) {
    if (result != null) {
      checkOutput(RESULT, result, shape());
    }
    boolean clashes = result != null && new StagedOutputs(platform, operands).clashes(result);
    INDArray target = clashes ? null : result;
    Schedule schedule = schedule(target == null ? Views.rowMajorStrides(shape()) : target.stride());
    List<Long> addresses = addresses(operands);
    addresses.add(target == null ? FRESH_ADDRESS : address(target));
    EinsumProblem problem = new EinsumProblem(schedule, addresses, FRESH_ADDRESS);
    return ScheduleExplanation.of(
        equation, shape(), EinsumPlanner.plan(platform.device(), problem), clashes);
  }

  /** Refuses arrays that {@link #storeGradient} would refuse. */
  public void checkGradient(int operand, INDArray upstream, INDArray target) {
    check(UPSTREAM, upstream, operands.get(0));
    if (upstream.rank() > 0) {
      ArrayChecks.checkShape(UPSTREAM, upstream, shape());
    }
    checkOutput("The gradient of operand " + operand, target, operands.get(operand).shape());
  }

  /**
   * Writes the gradient of one operand, given that of the result. That may be a scalar, which is
   * what SameDiff passes when the result itself is the loss.
   */
  public void storeGradient(int operand, INDArray upstream, INDArray gradient) {
    checkGradient(operand, upstream, gradient);
    List<INDArray> inputs = new ArrayList<>(operands);
    inputs.remove(operand);
    inputs.add(upstream);
    StagedOutputs staged = new StagedOutputs(platform, inputs);
    INDArray target = staged.place(gradient);
    List<long[]> strides =
        strides(upstream.rank() > 0 ? upstream.stride() : new long[shape().length]);
    strides.set(operand, target.stride());
    Schedule schedule = schedule(subscripts.gradient(type, strides, operand));
    if (subscripts.repeatsAnIndex(operand)) {
      run(schedule(Contraction.zeros(type, target.shape(), target.stride())), List.of(), target);
    }
    run(schedule, inputs, target);
    staged.deliver();
  }

  private void run(Schedule schedule, List<INDArray> inputs, INDArray result) {
    if (schedule.stages().isEmpty()) {
      return;
    }
    long[] room = {schedule.temporaryBytes() / Float.BYTES};
    INDArray temporary = room[0] == 0 ? null : platform.allocate(DataType.FLOAT, room, 'c');
    try {
      List<INDArray> written = temporary == null ? List.of(result) : List.of(result, temporary);
      Platform.Access access = platform.access(inputs, written);
      try (access) {
        List<Long> addresses = addresses(inputs);
        addresses.add(address(result));
        long start = temporary == null ? 0 : address(temporary);
        platform.plan(new EinsumProblem(schedule, addresses, start), EinsumPlanner::plan).run();
      }
    } finally {
      if (temporary != null && temporary.closeable()) {
        temporary.close();
      }
    }
  }

  private Schedule schedule(long[] resultStrides) {
    return schedule(subscripts.contraction(type, strides(resultStrides)));
  }

  private Schedule schedule(Contraction contraction) {
    return EinsumPlanner.schedule(platform.device(), contraction);
  }

  private List<long[]> strides(long[] ofResult) {
    List<long[]> strides = new ArrayList<>();
    operands.forEach(operand -> strides.add(operand.stride()));
    strides.add(ofResult);
    return strides;
  }

  private List<Long> addresses(List<INDArray> arrays) {
    List<Long> addresses = new ArrayList<>();
    arrays.forEach(array -> addresses.add(address(array)));
    return addresses;
  }

  private long address(INDArray array) {
    return array.length() == 0 ? 0 : platform.address(array);
  }

  private void checkOutput(String name, INDArray output, long[] shape) {
    check(name, output, operands.get(0));
    ArrayChecks.checkShape(name, output, shape);
    ArrayChecks.checkWritable(name, output);
  }

  private static void check(String name, INDArray array, INDArray first) {
    ArrayChecks.checkMemory(name, array);
    ArrayChecks.elementType(name, array.dataType(), false);
    ArrayChecks.checkSameType(name, array.dataType(), first.dataType());
    if (array.rank() == 0 && array.isEmpty()) {
      throw new IllegalArgumentException(
          name + " is empty and has no shape; expected a scalar, or an axis of size 0");
    }
  }
}
