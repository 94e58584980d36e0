package dev.batchgemm.kernels.internal.cuda;

import java.io.IOException;
import org.junit.jupiter.api.BeforeAll;

/** The real nd4j-cuda on the second of two simulated GPUs, without peer access. */
class SeparateGpusOnNd4jCuda implements GpuSuite, GroupedLayerOnGpuTests, TwoGpusTests {
  @BeforeAll
  static void start() throws IOException {
    Nd4jCudaHarness.start(2, false);
  }
}
