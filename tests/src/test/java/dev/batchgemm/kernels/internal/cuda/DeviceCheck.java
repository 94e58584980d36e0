package dev.batchgemm.kernels.internal.cuda;

import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.extension.ExtendWith;

/** A first look at a physical GPU: a sample of the suite, and a report. Without one it fails. */
@ExtendWith(DeviceReport.class)
class DeviceCheck implements GpuSuite {
  @BeforeEach
  void nd4jRunsOnAGpu() {
    GpuSuite.activePlatform();
  }
}
