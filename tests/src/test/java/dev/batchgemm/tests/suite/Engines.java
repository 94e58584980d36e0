package dev.batchgemm.tests.suite;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import java.util.List;

/** The CPU engines that the long suites run on. */
public final class Engines {
  private Engines() {}

  /** With {@code -DnativeOnly}, for another build of the library, the Java engine is left out. */
  public static List<CpuEngine> underTest() {
    return CpuDevice.engines().stream()
        .filter(engine -> engine != CpuEngine.JAVA || !Boolean.getBoolean("nativeOnly"))
        .toList();
  }
}
