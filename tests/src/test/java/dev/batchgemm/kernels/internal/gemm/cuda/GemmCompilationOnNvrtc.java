package dev.batchgemm.kernels.internal.gemm.cuda;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cuda.RealCompiler;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** NVRTC 11.6 compiles the kernels, and ptxas keeps all of their values in registers. */
class GemmCompilationOnNvrtc {
  /** The sizes from 1 to 16 take turns. */
  @Test
  void everyMethodInEveryType() {
    ElementType[] types = ElementType.values();
    RealCompiler.checkInRegisters(
        IntStream.range(0, 3 * types.length)
            .mapToObj(
                i -> spec(DeviceCase.square(types[i / 3], 16 - 7 * i % 16), (i + i / 3) % 3 + 1)));
  }

  @Test
  void everyTypeAtSize16() {
    RealCompiler.checkInRegisters(
        Stream.of(ElementType.values()).map(type -> spec(DeviceCase.square(type, 16), 0)));
  }

  @Test
  void aSampleOfAllOtherVariants() {
    Random random = new Random(1);
    RealCompiler.checkInRegisters(
        Stream.generate(() -> spec(DeviceCase.random(random, 10 + random.nextInt(35)), 0))
            .limit(15));
  }

  @Test
  void theVariantsThatNeedTheMostRegisters() {
    DeviceCase.Form listed = DeviceCase.Form.LISTED;
    ElementType type = ElementType.COMPLEX_DOUBLE;
    RealCompiler.checkInRegistersEverywhere(
        Stream.of(
                DeviceCase.square(type, 32),
                DeviceCase.square(type, 31).forms(listed, listed, listed),
                DeviceCase.square(ElementType.HALF, 24).forms(listed, listed, listed),
                DeviceCase.square(ElementType.BFLOAT16, 32).forms(listed, listed, listed),
                DeviceCase.square(type, 40).terms(64))
            .map(x -> spec(x.factors(2, 3), 0)));
  }

  private static GemmSpec spec(DeviceCase x, int method) {
    DeviceFactors factors = x.factorsOnDevice ? new DeviceFactors(8, 16) : null;
    return GemmLaunch.of(x.problem(), factors, method, false).spec();
  }
}
