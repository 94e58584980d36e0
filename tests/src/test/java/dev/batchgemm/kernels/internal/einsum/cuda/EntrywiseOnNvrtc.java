package dev.batchgemm.kernels.internal.einsum.cuda;

import static dev.batchgemm.kernels.ElementType.BFLOAT16;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.ElementType.HALF;

import dev.batchgemm.kernels.internal.cuda.RealCompiler;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** NVRTC 11.6 compiles the kernels, and ptxas keeps all of their values in registers. */
class EntrywiseOnNvrtc {
  @Test
  void everyPairOfTypes() {
    RealCompiler.checkInRegisters(
        Stream.concat(
            Stream.of(FLOAT, DOUBLE, HALF, BFLOAT16).map(type -> new EntrywiseSpec(type, type)),
            Stream.of(HALF, BFLOAT16)
                .flatMap(
                    x -> Stream.of(new EntrywiseSpec(x, FLOAT), new EntrywiseSpec(FLOAT, x)))));
  }
}
