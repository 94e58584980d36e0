package dev.batchgemm.examples.kalman;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FiltersTest {
  @Test
  void theCallsAgreeWithTheLoopsOnceBothHaveRun() {
    Filters filters = new Filters(300);
    filters.updateByNd4j();
    assertThat(filters.difference()).isGreaterThan(0.5);
    filters.updateByLoops();
    assertThat(filters.difference()).isLessThan(KalmanDemo.TOLERANCE);
  }
}
