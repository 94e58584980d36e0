package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.FactorWalk;
import dev.batchgemm.kernels.internal.factor.Slot;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Hands a problem to the C++ kernels, as the record of {@code factor/job.h}. */
final class NativeFactor implements Plan {
  private static final NativeRoutine ROUTINE = new NativeRoutine("factor");
  private static final int BODY = ROUTINE.field("body");
  private static final int TYPE = ROUTINE.field("type");
  private static final int M = ROUTINE.field("m");
  private static final int N = ROUTINE.field("n");
  private static final int R = ROUTINE.field("r");
  private static final int FLAGS = ROUTINE.field("flags");
  private static final int TOLERANCE = ROUTINE.field("tolerance");
  private static final int RANK = ROUTINE.field("rank");
  private static final int REPEATS = ROUTINE.field("repeats");
  private static final List<Fields> OPERANDS =
      IntStream.range(0, (int) NativeRoutine.constant("factor.limit.operands"))
          .mapToObj(Fields::new)
          .toList();
  private static final Map<FactorRoutine, Long> BODIES = new EnumMap<>(FactorRoutine.class);

  /** With fewer matrices than this, the lanes are better filled by right-hand sides. */
  private static final long FEW_MATRICES = 4;

  /** As many right-hand sides as one strip of a kernel takes. */
  private static final long FEW_SIDES = 4;

  /** A step of a factorisation, with its selects, takes as long as so many flops of a product. */
  private static final double FLOPS_PER_STEP = 4;

  static {
    for (FactorRoutine routine : FactorRoutine.values()) {
      BODIES.put(routine, NativeRoutine.constant("factor.body." + routine.body()));
    }
  }

  private final CpuDevice device;
  private final FactorWalk walk;
  private final int threads;

  NativeFactor(CpuDevice device, FactorProblem problem) {
    this.device = device;
    boolean isFew = Axis.count(problem.axes()) < FEW_MATRICES;
    this.walk = FactorWalk.of(problem, isFew ? FEW_SIDES : CpuFactor.MOST_KERNEL_SIZE);
    FactorShape shape = walk.problem().shape();
    double entries = 0;
    for (Slot slot : problem.routine().slots()) {
      entries += (double) slot.entries(shape);
    }
    double steps = (double) shape.m() * shape.n() * (shape.r() + shape.size());
    double count = (double) walk.count() * walk.repeats().size();
    this.threads =
        NativeRoutine.threads(
            device, count * entries * problem.type().bytes(), count * steps * FLOPS_PER_STEP);
  }

  @Override
  public Route route() {
    return new Route(
        device.engine().label(),
        "the size is at most %d; a matrix per lane%s, %s"
            .formatted(
                CpuFactor.MOST_KERNEL_SIZE,
                walk.sharing(),
                threads == 1 ? "1 thread" : "up to " + threads + " threads"));
  }

  @Override
  public void run() {
    long failure = walk.count() == 0 ? NativeRoutine.DONE : ROUTINE.run(record());
    if (failure != NativeRoutine.DONE) {
      walk.fail(failure);
    }
  }

  private long[] record() {
    FactorProblem problem = walk.problem();
    FactorShape shape = problem.shape();
    List<Axis> axes = new ArrayList<>();
    for (Axis axis : problem.axes()) {
      long[] strides = new long[OPERANDS.size()];
      for (int x = 0; x < axis.operands(); x++) {
        strides[place(x)] = axis.stride(x);
      }
      axes.add(new Axis(axis.size(), strides));
    }
    long[] record = ROUTINE.record(device, threads, axes);
    record[BODY] = BODIES.getOrDefault(problem.routine(), -1L);
    record[TYPE] = NativeRoutine.code(problem.type());
    record[M] = shape.m();
    record[N] = shape.n();
    record[R] = shape.r();
    record[FLAGS] = shape.flags();
    record[TOLERANCE] = Double.doubleToRawLongBits(shape.tolerance());
    record[RANK] = axes.size();
    record[REPEATS] = walk.repeats().size();
    for (int x = 0; x < problem.operands().size(); x++) {
      Slot slot = problem.routine().slots().get(x);
      Operand operand = problem.operands().get(x);
      Fields at = OPERANDS.get(place(x));
      record[at.address] = operand.address();
      record[at.rows] = slot.rows(shape);
      record[at.columns] = slot.columns(shape);
      record[at.rowStride] = operand.rowStride();
      record[at.columnStride] = operand.columnStride();
      record[at.repeatStride] = walk.repeats().stride(x);
      record[at.isOutput] = slot.isOutput() ? 1 : 0;
      record[at.isSide] = slot.isSide() ? 1 : 0;
      record[at.isInteger] = slot.isInteger() ? 1 : 0;
    }
    return record;
  }

  /** The record has room for the most operands, and the status last. */
  private int place(int operand) {
    return operand == walk.problem().status() ? OPERANDS.size() - 1 : operand;
  }

  /** Where one operand's fields are in the record. */
  private static final class Fields {
    final int address;
    final int rows;
    final int columns;
    final int rowStride;
    final int columnStride;
    final int repeatStride;
    final int isOutput;
    final int isSide;
    final int isInteger;

    Fields(int operand) {
      String prefix = "operand[" + operand + "].";
      address = ROUTINE.field(prefix + "address");
      rows = ROUTINE.field(prefix + "rows");
      columns = ROUTINE.field(prefix + "columns");
      rowStride = ROUTINE.field(prefix + "row_stride");
      columnStride = ROUTINE.field(prefix + "column_stride");
      repeatStride = ROUTINE.field(prefix + "repeat_stride");
      isOutput = ROUTINE.field(prefix + "is_output");
      isSide = ROUTINE.field(prefix + "is_side");
      isInteger = ROUTINE.field(prefix + "is_integer");
    }
  }
}
