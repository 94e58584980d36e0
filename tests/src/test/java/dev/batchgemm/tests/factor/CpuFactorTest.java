package dev.batchgemm.tests.factor;

import dev.batchgemm.backend.internal.cpu.CpuPlatform;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The suite on every CPU engine that runs here. */
@ParameterizedClass
@MethodSource("engines")
record CpuFactorTest(CpuEngine engine) implements FactorSuite, RawLinalgTests {
  static List<CpuEngine> engines() {
    return CpuDevice.engines();
  }

  @Override
  public FactorTarget target() {
    int[] sizes = IntStream.concat(IntStream.rangeClosed(1, 33), IntStream.of(64, 65)).toArray();
    return new FactorTarget(
        new CpuPlatform(new CpuDevice(engine, () -> 2)),
        engine.label(),
        sizes,
        engine == CpuEngine.JAVA ? 8 : 24);
  }
}
