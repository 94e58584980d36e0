package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.MatrixStatus;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.FactorWalk;
import dev.batchgemm.kernels.internal.factor.Slot;
import java.util.Arrays;
import java.util.List;

/** Takes a batch through a {@link HostBody}, one matrix at a time, on the calling thread. */
final class HostFactor implements Plan {
  /** Bounds the heap that right-hand sides take. */
  private static final long MOST_SIDE_ENTRIES = 1 << 22;

  private final FactorWalk walk;
  private final boolean byLapack;
  private final Route route;

  HostFactor(FactorProblem problem, boolean byLapack, Route route) {
    long size = Math.max(1, problem.shape().size());
    this.walk = FactorWalk.of(problem, Math.max(size, MOST_SIDE_ENTRIES / size));
    this.byLapack = byLapack;
    this.route = route;
  }

  @Override
  public Route route() {
    return new Route(route.engine(), route.reason() + walk.sharing());
  }

  @Override
  public List<String> copies() {
    String name = walk.problem().routine().inputs().get(0).name();
    return List.of(name + " and the other operands are copied to the heap, a matrix at a time");
  }

  @Override
  public void run() {
    if (walk.count() > 0) {
      Pass pass = new Pass();
      Axis.walk(walk.problem().axes(), pass.slots.size(), pass::take);
      if (pass.failure != Long.MAX_VALUE) {
        walk.fail(pass.failure);
      }
    }
  }

  private final class Pass {
    final FactorProblem problem = walk.problem();
    final FactorShape shape = problem.shape();
    final List<Slot> slots = problem.routine().slots();
    final double[][] values = new double[slots.size()][];
    final long[] factored = new long[slots.size()];
    final HostBody body;
    MatrixStatus status = MatrixStatus.GOOD;
    long failure = Long.MAX_VALUE;

    Pass() {
      Arrays.setAll(values, x -> new double[Math.toIntExact(slots.get(x).entries(shape))]);
      Arrays.fill(factored, -1);
      body = HostBodies.of(problem, values, byLapack);
    }

    void take(long[] offsets) {
      if (isAnotherMatrix(offsets)) {
        move(false, false, offsets, 0);
        status = body.factor();
        values[problem.status()][0] = status.code();
      }
      if (status != MatrixStatus.GOOD) {
        failure = Math.min(failure, offsets[problem.status()] * 8 + status.code());
      }
      move(true, false, offsets, 0);
      for (long repeat = 0; shape.r() > 0 && repeat < walk.repeats().size(); repeat++) {
        if (status == MatrixStatus.GOOD) {
          move(false, true, offsets, repeat);
          body.apply();
        }
        move(true, true, offsets, repeat);
      }
    }

    private boolean isAnotherMatrix(long[] offsets) {
      boolean differs = false;
      for (int x = 0; x < problem.routine().inputs().size(); x++) {
        differs |= !slots.get(x).isSide() && factored[x] != offsets[x];
        factored[x] = offsets[x];
      }
      return differs;
    }

    private void move(boolean outputs, boolean sides, long[] offsets, long repeat) {
      for (int x = 0; x < slots.size(); x++) {
        Slot slot = slots.get(x);
        if (slot.isOutput() == outputs
            && slot.isSide() == sides
            && problem.operands().get(x).address() != 0) {
          if (outputs && status != MatrixStatus.GOOD && x != problem.status()) {
            Arrays.fill(values[x], Double.NaN);
          }
          move(x, offsets[x] + repeat * walk.repeats().stride(x));
        }
      }
    }

    private void move(int x, long offset) {
      Slot slot = slots.get(x);
      Operand operand = problem.operands().get(x);
      double[] matrix = values[x];
      long bytes = problem.entryBytes(x);
      int rows = (int) slot.rows(shape);
      for (int at = 0, j = 0; at < matrix.length; j++) {
        long address = operand.address() + (offset + j * operand.columnStride()) * bytes;
        for (int i = 0; i < rows; i++, at++, address += operand.rowStride() * bytes) {
          if (!slot.isOutput()) {
            matrix[at] =
                slot.isInteger()
                    ? HostMemory.readInt(address)
                    : HostMemory.read(problem.type(), address);
          } else if (slot.isInteger()) {
            HostMemory.writeInt(address, (int) matrix[at]);
          } else {
            HostMemory.write(problem.type(), address, matrix[at]);
          }
        }
      }
    }
  }
}
