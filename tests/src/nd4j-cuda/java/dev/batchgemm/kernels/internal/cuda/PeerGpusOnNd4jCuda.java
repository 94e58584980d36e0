package dev.batchgemm.kernels.internal.cuda;

import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;

/**
 * The real nd4j-cuda on the second of two simulated GPUs, with peer access, under the device check.
 */
class PeerGpusOnNd4jCuda extends DeviceCheck implements GroupedLayerOnGpuTests, TwoGpusTests {
  @BeforeAll
  static void start() throws IOException {
    Nd4jCudaHarness.start(2, true);
  }
}
