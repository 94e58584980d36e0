package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaException;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.kernels.internal.factor.cpu.CpuFactor;
import java.lang.ref.Reference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.bytedeco.javacpp.Pointer;

/** Compares a new kernel with the Java reference, on a few matrices that need a pivot. */
final class FactorSelfTest {
  private static final int MATRICES = 3;

  /** The room of each operand, in which no matrix is larger than 7 x 7. */
  private static final int BYTES = MATRICES * 64 * Double.BYTES;

  private final String kernel;
  private final FactorRoutine routine;
  private final ElementType type;
  private final FactorShape shape;
  private final List<Slot> slots;

  FactorSelfTest(String kernel, FactorRoutine routine, ElementType type, FactorShape shape) {
    this.kernel = kernel;
    this.routine = routine;
    this.type = type;
    this.shape = shape;
    this.slots = routine.slots();
  }

  /** Throws unless the plan that an engine makes of a problem agrees with the reference. */
  void run(CudaDevice device, Function<FactorProblem, Plan> engine) {
    try (Mirror memory = new Mirror(device, slots.size() * BYTES)) {
      for (int x = 0; x < routine.inputs().size(); x++) {
        fill(slots.get(x), memory.host() + (long) x * BYTES);
      }
      memory.upload();
      engine.apply(problem(memory.device())).run();
      CpuFactor.inJava(problem(memory.host()), "the reference").run();
      ByteBuffer found = memory.download();
      try {
        for (int x = 0; x < slots.size(); x++) {
          long offset = (long) x * BYTES;
          compare(slots.get(x), memory.host() + offset, new Pointer(found).address() + offset);
        }
      } finally {
        Reference.reachabilityFence(found);
      }
    }
  }

  private FactorProblem problem(long address) {
    List<Operand> operands = new ArrayList<>();
    long[] strides = new long[slots.size()];
    for (int x = 0; x < slots.size(); x++) {
      strides[x] = slots.get(x).entries(shape);
      operands.add(Operand.strided(address + (long) x * BYTES, slots.get(x).columns(shape), 1, 0));
    }
    List<Axis> axes = List.of(new Axis(MATRICES, strides));
    return new FactorProblem(routine, type, shape, operands, axes);
  }

  /** The matrices are positive definite, with eigenvalues far apart. */
  private void fill(Slot slot, long address) {
    long columns = slot.columns(shape);
    for (long at = 0; at < MATRICES * slot.entries(shape); at++) {
      long i = at / columns % slot.rows(shape);
      long j = at % columns;
      long p = at / slot.entries(shape);
      if (slot.isInteger()) {
        HostMemory.writeInt(address + at * Integer.BYTES, (int) ((i + p) % shape.n()));
      } else {
        double entry = i == j ? 1 + 4.0 * i + p / 8.0 : i + j == 1 ? 1.5 : 0.125;
        HostMemory.write(type, address + at * type.bytes(), entry);
      }
    }
  }

  /** Compares magnitudes, as the sign of an eigenvector is the engine's to choose. */
  private void compare(Slot slot, long reference, long found) {
    double tolerance = type.bytes() < Float.BYTES ? 0x1p-6 : 1e-4;
    for (long at = 0; at < MATRICES * slot.entries(shape); at++) {
      double expected = Math.abs(read(slot, reference, at));
      if (!(Math.abs(Math.abs(read(slot, found, at)) - expected) <= tolerance * (1 + expected))) {
        throw new CudaException(
            "%s failed its self-test: entry %d of %s differs from the reference"
                .formatted(kernel, at, slot.name()),
            null);
      }
    }
  }

  private double read(Slot slot, long address, long at) {
    return slot.isInteger()
        ? HostMemory.readInt(address + at * Integer.BYTES)
        : HostMemory.read(type, address + at * type.bytes());
  }
}
