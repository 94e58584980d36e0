package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.RealCompiler;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** NVRTC 11.6 compiles the kernels, and ptxas keeps all of their values in registers. */
class GemmCompilationOnNvrtc {
  /** The types take turns, but all get size 16, which needs the most registers. */
  @ParameterizedTest
  @EnumSource
  void everyMethodAtSizes1To16(ElementType type) {
    int types = ElementType.values().length;
    RealCompiler.checkInRegisters(
        IntStream.range(0, 3 * 16)
            .filter(i -> i / 3 == 15 || (i / 3 + 2 * (i % 3)) % types == type.ordinal())
            .mapToObj(i -> spec(DeviceCase.square(type, i / 3 + 1), i % 3 + 1)));
  }

  @Test
  void aSampleOfAllOtherVariants() {
    Random random = new Random(1);
    RealCompiler.checkInRegisters(
        Stream.generate(() -> spec(DeviceCase.random(random, 10 + random.nextInt(35)), 0))
            .limit(48));
  }

  @Test
  void theVariantsThatNeedTheMostRegisters() {
    DeviceCase.Form listed = DeviceCase.Form.LISTED;
    RealCompiler.checkInRegisters(
        Stream.of(ElementType.COMPLEX_DOUBLE, ElementType.DOUBLE)
            .flatMap(
                type ->
                    Stream.of(
                        DeviceCase.square(type, 32),
                        DeviceCase.square(type, 31).forms(listed, listed, listed),
                        DeviceCase.square(type, 40).terms(64)))
            .map(x -> spec(x.factors(2, 3), 0)));
  }

  private static GemmSpec spec(DeviceCase x, int method) {
    DeviceFactors factors = x.factorsOnDevice ? new DeviceFactors(8, 16) : null;
    return GemmLaunch.of(x.problem(), factors, method, false).spec();
  }
}
