package dev.batchgemm.benchmarks.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TargetTest {
  private static final Column SPEED_UP = Column.speedUp("peer");

  /** We are 8 times and half as fast as the peer's better variant; the third row has no peer. */
  private static final Rows ROWS =
      new Rows(
          List.of(
              new Row("float", "1", Map.of("ours", 1.0, "peer/x", 8.0, "peer/y", 9.0)),
              new Row("float", "2", Map.of("ours", 4.0, "peer/x", 3.0, "peer/y", 2.0)),
              new Row("float", "3", Map.of("ours", 1.0, "peerless", 1.0))));

  private static String judged(Target target) {
    return String.join(" | ", target.judge("work", ROWS));
  }

  @Test
  void meanIsGeometricOverThePeersBetterVariant() {
    assertThat(judged(SPEED_UP.meanAtLeast(1.9)))
        .isEqualTo("held | work | × peer: mean ≥ 1.9 | 2.00 over 2 points");
    assertThat(judged(SPEED_UP.meanAtLeast(2.1))).startsWith("**missed**");
  }

  @Test
  void oneBadPointMissesAndIsNamed() {
    assertThat(judged(SPEED_UP.eachAtLeast(1)))
        .isEqualTo("**missed** | work | × peer: each ≥ 1 | 1 of 2 miss: 0.500 (2)");
    assertThat(judged(SPEED_UP.eachAtMost(7))).endsWith("1 of 2 miss: 8.00 (1)");
    assertThat(judged(SPEED_UP.eachAtMost(8))).startsWith("held");
  }

  @Test
  void absentPeerNeverCountsAsHeld() {
    assertThat(judged(Column.speedUp("nobody").meanAtLeast(1))).startsWith("not measured");
    assertThat(judged(SPEED_UP.in("double").eachAtMost(1))).startsWith("not measured");
  }
}
