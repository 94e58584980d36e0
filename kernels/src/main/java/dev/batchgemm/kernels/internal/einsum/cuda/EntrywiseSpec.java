package dev.batchgemm.kernels.internal.einsum.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import dev.batchgemm.kernels.internal.einsum.EntrywiseProblem;
import dev.batchgemm.kernels.internal.einsum.cpu.JavaEntrywise;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * One kernel of {@code entrywise.cu}. Shapes are arguments, so there are few.
 *
 * @param from the type of the inputs
 * @param to that of the result
 */
record EntrywiseSpec(ElementType from, ElementType to) implements KernelSpec {
  static final int THREADS = 256;

  /** The self-test's matrix, which has more entries than its grid has threads. */
  private static final int ROWS = 23;

  private static final int COLUMNS = 29;
  private static final int OPERAND_BYTES = ROWS * COLUMNS * Double.BYTES;

  @Override
  @SuppressWarnings("EnumOrdinal") // The order is that of kernel.cuh.
  public KernelSource source() {
    Map<String, String> macros =
        Map.of(
            "BATCHGEMM_FROM", Integer.toString(from.ordinal()),
            "BATCHGEMM_TO", Integer.toString(to.ordinal()));
    return new KernelSource(
        "einsum/cuda/entrywise.cu", name(), macros, CudaEntrywise.Arguments.class, THREADS, 0);
  }

  /** Scales the rows of a transposed matrix, in numbers that every type holds exactly. */
  @Override
  public void selfTest(CudaDevice device) {
    try (Mirror memory = new Mirror(device, 2 * OPERAND_BYTES)) {
      for (long i = 0; i < ROWS * COLUMNS; i++) {
        HostMemory.write(from, memory.host() + i * from.bytes(), (double) (i % 13 - 6));
      }
      memory.upload();
      new CudaEntrywise(device, sample(memory.device())).run();
      JavaEntrywise.run(sample(memory.host()));
      memory.expectSame(name());
    }
  }

  private EntrywiseProblem sample(long at) {
    List<Axis> axes = List.of(new Axis(COLUMNS, ROWS, 0, 1), new Axis(ROWS, 1, 1, COLUMNS));
    return new EntrywiseProblem(from, to, 2, 1, at, at, at + OPERAND_BYTES, axes);
  }

  private String name() {
    return ("batchgemm_entrywise_" + from + "_" + to).toLowerCase(Locale.ROOT);
  }
}
