package dev.batchgemm.kernels.internal.factor.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.ArgumentLayout.Length;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.cuda.KernelSpec;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import java.util.HashMap;
import java.util.Map;

/** The one kernel of {@code around_cublas.cu}, for every routine, type and size. */
record AroundCublas() implements KernelSpec {
  static final int THREADS = 128;

  /** The operands that the kernel knows, of which the status is always the last. */
  static final int OPERANDS = 5;

  /** What one launch does. */
  enum Step {
    LOAD_MATRICES,
    LOAD_SIDES,
    READ_DIAGONALS,
    STORE_RESULTS
  }

  /** {@code Arguments} in {@code around_cublas.cu}. */
  @SuppressWarnings("ArrayRecordComponent") // It is only ever packed.
  record Arguments(
      long step,
      long routine,
      long type,
      long flags,
      @Length(OPERANDS) long[] address,
      @Length(OPERANDS) long[] rowStride,
      @Length(OPERANDS) long[] columnStride,
      long n,
      long r,
      long repeats,
      long first,
      long count,
      long a,
      long x,
      long columns,
      long aList,
      long xList,
      long scale,
      long pivots,
      long status,
      long failure,
      long ownAxes,
      DeviceAxes axes) {}

  @Override
  public KernelSource source() {
    Map<String, Integer> numbers = new HashMap<>();
    CublasFactor.ROUTINES.forEach(routine -> numbers.put(routine.name(), routine.code()));
    numbers.put("UPPER", FactorRoutine.UPPER);
    numbers.put("UNIT_DIAGONAL", FactorRoutine.UNIT_DIAGONAL);
    numbers.put("LENIENT", FactorRoutine.LENIENT);
    Map<String, String> macros = new HashMap<>();
    numbers.forEach((name, value) -> macros.put("BATCHGEMM_" + name, value.toString()));
    return new KernelSource(
        "factor/cuda/around_cublas.cu",
        "batchgemm_around_cublas",
        macros,
        Arguments.class,
        THREADS,
        THREADS * Double.BYTES);
  }

  /** Tests cuBLAS's part too. */
  @Override
  public void selfTest(CudaDevice device) {
    for (FactorRoutine routine : CublasFactor.ROUTINES) {
      FactorShape shape = new FactorShape(6, 6, routine.hasSides() ? 3 : 0, 0, 0);
      new FactorSelfTest(source().name(), routine, ElementType.FLOAT, shape)
          .run(device, problem -> new CublasFactor(device, problem, "a self-test"));
    }
  }
}
