package dev.batchgemm.kernels.internal.cuda;

import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.extension.ExtendWith;

/** The real nd4j-cuda on the second of two simulated GPUs, with peer access. */
@ExtendWith(DeviceReport.class)
class PeerGpusOnNd4jCuda implements GpuSuite, GroupedLayerOnGpuTests, TwoGpusTests {
  @BeforeAll
  static void start() throws IOException {
    Nd4jCudaHarness.start(2, true);
  }
}
