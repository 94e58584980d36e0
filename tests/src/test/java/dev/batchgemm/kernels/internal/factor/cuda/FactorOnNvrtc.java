package dev.batchgemm.kernels.internal.factor.cuda;

import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.ElementType.HALF;

import dev.batchgemm.kernels.internal.cuda.RealCompiler;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The factor kernels under NVIDIA's own compiler. */
class FactorOnNvrtc {
  @Test
  void everyRoutineCompiles() {
    RealCompiler.check(
        Stream.of(FactorRoutine.values())
            .map(
                routine ->
                    FactorSpec.forAnyShape(routine, routine.code() % 2 == 0 ? FLOAT : DOUBLE)));
  }

  @Test
  void theLargestFixedSizesStayInRegisters() {
    RealCompiler.checkInRegisters(
        Stream.of(
            new FactorSpec(FactorRoutine.SOLVE, DOUBLE, 5, FactorSpec.MOST_SIDES),
            new FactorSpec(FactorRoutine.INVERSE, FLOAT, 7, 0),
            new FactorSpec(FactorRoutine.CHOLESKY, HALF, 7, 0),
            new Pack(),
            new AroundCublas()));
  }
}
