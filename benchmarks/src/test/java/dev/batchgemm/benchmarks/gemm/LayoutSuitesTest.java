package dev.batchgemm.benchmarks.gemm;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class LayoutSuitesTest {
  private static double bytes(Layout layout, boolean inOrder) {
    Product oneFloat = Product.of(FLOAT, 1, 1, 1).withBatch(2);
    return LayoutSuites.bytesPerMatrix(oneFloat.in(layout), inOrder);
  }

  @Test
  void bytesTouchedAreWholeCacheLines() {
    assertThat(bytes(Layout.DENSE, true)).isCloseTo(4, within(0.11));
    assertThat(bytes(Layout.PADDED_ROWS, true)).isCloseTo(16, within(0.11));
    assertThat(bytes(new Layout("prc", "prc", "prc", 1, 1, 0, 1000), true)).isEqualTo(64);
    assertThat(bytes(Layout.DENSE, false)).isEqualTo(64);
  }
}
