package dev.batchgemm.examples.normals;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class NormalsDemoTest {
  @Test
  void theErrorFallsWithTheSpacingOfThePoints() {
    assertThat(NormalsDemo.worstDegrees(30)).isLessThan(10);
    assertThat(NormalsDemo.worstDegrees(300)).isLessThan(1);
  }
}
