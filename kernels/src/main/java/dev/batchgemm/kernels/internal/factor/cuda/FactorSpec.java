package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.FactorWalk;
import dev.batchgemm.kernels.internal.factor.Slot;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One kernel of {@code factor.cu}.
 *
 * @param routine whose body it runs
 * @param type the type of the entries; without a fixed size, FLOAT stands for the 16-bit types too
 * @param size that of the square matrices, which then stay in registers; or 0 for any shape
 * @param sides the right-hand sides, if the size is fixed
 */
record FactorSpec(FactorRoutine routine, ElementType type, int size, int sides)
    implements KernelSpec {
  /** Beyond this, shared memory holds too few matrices to keep a multiprocessor busy. */
  static final int MOST_SIZE = 32;

  /** A thread takes more right-hand sides than this one at a time. */
  static final int MOST_SIDES = 4;

  static final int THREADS = 64;

  /** A matrix and its result must fit a thread's 255 registers, with room to work. */
  private static final int MOST_REGISTER_BYTES = 200;

  /** A decomposition keeps up to three matrices, and unrolls a whole sweep. */
  private static final int MOST_DECOMPOSED_SIZE = 3;

  /** Returns the kernel for a shape within the limits. */
  static FactorSpec of(FactorRoutine routine, ElementType type, FactorShape shape) {
    long bytes = shape.m() * shape.n() * Math.max(type.bytes(), Float.BYTES);
    boolean lacksSides = routine.hasSides() && shape.r() == 0;
    boolean decomposes = routine.code() >= FactorRoutine.SYMMETRIC_EIGENVALUES.code();
    boolean fits = decomposes ? shape.n() <= MOST_DECOMPOSED_SIZE : bytes <= MOST_REGISTER_BYTES;
    return shape.m() == shape.n() && fits && !lacksSides
        ? new FactorSpec(routine, type, (int) shape.n(), (int) shape.r())
        : forAnyShape(routine, type);
  }

  static FactorSpec forAnyShape(FactorRoutine routine, ElementType type) {
    return new FactorSpec(routine, type == ElementType.DOUBLE ? type : ElementType.FLOAT, 0, 0);
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // kernel.cuh lists the types in the same order.
  public KernelSource source() {
    int shared = size == 0 ? KernelSource.MOST_SHARED_BYTES : 0;
    int sideInputs = routine.hasSides() ? 1 : 0;
    Map<String, String> macros = new HashMap<>();
    macros.put("BATCHGEMM_ROUTINE", routine.body());
    macros.put("BATCHGEMM_OPERANDS(X)", operands());
    Map.of(
            "TYPE", type.ordinal(),
            "SIZE", size,
            "SIDES", sides,
            "STATUS", routine.slots().size() - 1,
            "HAS_SIDES", sideInputs,
            "FACTORED", routine.inputs().size() - sideInputs,
            "SHARED_BYTES", shared,
            "MOST_SIZE", MOST_SIZE,
            "MOST_SIDES", MOST_SIDES)
        .forEach((name, value) -> macros.put("BATCHGEMM_" + name, value.toString()));
    String name = "batchgemm_%s_%s_%d_%d".formatted(routine, type, size, sides);
    return new KernelSource(
        "factor/cuda/factor.cu",
        name.toLowerCase(Locale.ROOT),
        macros,
        FactorLaunch.Arguments.class,
        THREADS,
        shared);
  }

  @Override
  public void selfTest(CudaDevice device) {
    int n = size > 0 ? size : 6;
    int r = size > 0 || !routine.hasSides() ? sides : 3;
    new FactorSelfTest(source().name(), routine, type, new FactorShape(n, n, r, 0, 0))
        .run(device, problem -> new FactorLaunch(device, this, FactorWalk.of(problem, MOST_SIDES)));
  }

  private String operands() {
    StringBuilder text = new StringBuilder();
    List<Slot> slots = routine.slots();
    for (int x = 0; x < slots.size() - 1; x++) {
      Slot slot = slots.get(x);
      text.append(
          "X(%d, %b, %b, %b, %s, %s) "
              .formatted(
                  x,
                  slot.isOutput(),
                  slot.isSide(),
                  slot.isInteger(),
                  extent(slot, 0),
                  extent(slot, 1)));
    }
    return text.toString();
  }

  private static String extent(Slot slot, int axis) {
    return axis < slot.extents().size() ? slot.extents().get(axis).name() : "ONE";
  }
}
