package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.kernels.internal.factor.cpu.CpuFactor;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.bytedeco.javacpp.BytePointer;

/** Packs the inputs on the device, has the host's LAPACK factor them, and unpacks the results. */
final class ThroughHost implements Plan {
  /** A direct buffer has 32-bit sizes. */
  private static final long WINDOW_BYTES = 1 << 30;

  private final CudaDevice device;
  private final FactorProblem problem;
  private final String why;
  private final List<Slot> slots;

  /** Where each operand starts in the packed memory, and then where that ends. */
  private final long[] starts;

  /** The batch in the packed memory. What was shared still is. */
  private final List<Axis> packedAxes = new ArrayList<>();

  ThroughHost(CudaDevice device, FactorProblem problem, String why) {
    this.device = device;
    this.problem = problem;
    this.why = why;
    this.slots = problem.routine().slots();
    long[] entries = slots.stream().mapToLong(slot -> slot.entries(problem.shape())).toArray();
    for (Axis axis : problem.axes()) {
      long[] strides = new long[slots.size()];
      for (int x = 0; x < strides.length; x++) {
        boolean isPacked = axis.stride(x) != 0 && problem.operands().get(x).address() != 0;
        strides[x] = isPacked ? entries[x] : axis.stride(x);
        entries[x] = Math.multiplyExact(entries[x], isPacked ? axis.size() : 1);
      }
      packedAxes.add(new Axis(axis.size(), strides));
    }
    starts = new long[slots.size() + 1];
    for (int x = 0; x < slots.size(); x++) {
      starts[x + 1] = starts[x] + ((entries[x] * problem.entryBytes(x) + 15) & -16);
    }
  }

  @Override
  public Route route() {
    Route host = onHost(Long.BYTES).route();
    return new Route(host.engine(), why + "; on the host, where " + host.reason());
  }

  @Override
  public List<String> copies() {
    return List.of(slots.get(0).name() + " and the other operands are copied to and from the host");
  }

  @Override
  public void run() {
    if (Axis.count(problem.axes()) == 0) {
      return;
    }
    int inputs = problem.routine().inputs().size();
    long end = starts[slots.size()];
    try (Temporaries temporaries = device.temporaries();
        BytePointer host = new BytePointer(end)) {
      long packed = temporaries.allocate(end);
      for (int x = 0; x < inputs; x++) {
        move(x, packed);
      }
      for (long at = 0; at < starts[inputs]; at += WINDOW_BYTES) {
        device.gpu().download(packed + at, window(host, at, starts[inputs]), device.stream());
      }
      MatrixException failure = null;
      try {
        onHost(host.address()).run();
      } catch (MatrixException e) {
        failure = e;
      }
      for (long at = starts[inputs]; at < end; at += WINDOW_BYTES) {
        device.gpu().upload(window(host, at, end), packed + at, device.stream());
      }
      for (int x = inputs; x < slots.size(); x++) {
        move(x, packed);
      }
      if (failure != null) {
        throw failure;
      }
    }
  }

  private Plan onHost(long address) {
    List<Operand> operands = new ArrayList<>();
    for (int x = 0; x < slots.size(); x++) {
      long start = problem.operands().get(x).address() == 0 ? 0 : address + starts[x];
      operands.add(Operand.strided(start, 1, slots.get(x).rows(problem.shape()), 0));
    }
    return CpuFactor.withoutKernels(
        new FactorProblem(
            problem.routine(), problem.type(), problem.shape(), operands, packedAxes));
  }

  /** Copies an input to the packed memory, or an output from there. */
  private void move(int x, long packed) {
    Operand operand = problem.operands().get(x);
    if (operand.address() == 0) {
      return;
    }
    Slot slot = slots.get(x);
    long rows = slot.rows(problem.shape());
    List<Axis> axes = new ArrayList<>();
    axes.add(axis(slot, rows, operand.rowStride(), 1));
    axes.add(axis(slot, slot.columns(problem.shape()), operand.columnStride(), rows));
    for (int i = 0; i < packedAxes.size(); i++) {
      Axis given = problem.axes().get(i);
      if (given.stride(x) != 0) {
        axes.add(axis(slot, given.size(), given.stride(x), packedAxes.get(i).stride(x)));
      }
    }
    long from = slot.isOutput() ? packed + starts[x] : operand.address();
    long to = slot.isOutput() ? operand.address() : packed + starts[x];
    new Pack().copy(device, from, to, problem.entryBytes(x), axes);
  }

  private static Axis axis(Slot slot, long size, long given, long packed) {
    return slot.isOutput() ? new Axis(size, packed, given) : new Axis(size, given, packed);
  }

  private static ByteBuffer window(BytePointer host, long from, long end) {
    return new BytePointer(host)
        .position(from)
        .limit(Math.min(end, from + WINDOW_BYTES))
        .asByteBuffer()
        .slice();
  }
}
