package dev.batchgemm.kernels.internal.softmax.cuda;

import static dev.batchgemm.kernels.ElementType.BFLOAT16;
import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.ElementType.HALF;

import dev.batchgemm.kernels.internal.cuda.RealCompiler;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem.Step;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SoftmaxOnNvrtc {
  @Test
  void everyKernelCompilesAndStaysInRegisters() {
    Stream<SoftmaxSpec> wide =
        Stream.of(Step.values())
            .flatMap(
                step -> Stream.of(FLOAT, DOUBLE).map(type -> new SoftmaxSpec(step, type, type)));
    Stream<SoftmaxSpec> narrow =
        Stream.of(HALF, BFLOAT16)
            .flatMap(
                type ->
                    Stream.of(
                        new SoftmaxSpec(Step.COPY, type, FLOAT),
                        new SoftmaxSpec(Step.COPY, FLOAT, type)));
    RealCompiler.checkInRegisters(Stream.concat(wide, narrow));
  }
}
