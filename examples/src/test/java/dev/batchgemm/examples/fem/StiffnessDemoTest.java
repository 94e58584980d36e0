package dev.batchgemm.examples.fem;

import static dev.batchgemm.examples.fem.Material.STEEL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class StiffnessDemoTest {
  private final CubeMesh mesh = new CubeMesh(3);

  @Test
  void bothWaysGiveTheSameMatricesAndTheExactEnergy() {
    Trial ours = new Trial(new BatchGemmAssembly(), mesh, STEEL);
    Trial stock = new Trial(new StockAssembly(), mesh, STEEL);
    System.setProperty("batchgemm.accelerate", "false");
    try {
      assertThat(ours.energyError(2)).isLessThan(Trial.TOLERANCE);
      assertThat(ours.run().data().asDouble())
          .containsExactly(stock.run().data().asDouble(), within(1e-12 * STEEL.mu()));
    } finally {
      System.clearProperty("batchgemm.accelerate");
    }
  }

  @Test
  void theCheckFailsOnASlightlyWrongResult() {
    Material softer = new Material(STEEL.lambda(), STEEL.mu() * (1 - 1e-8));
    assertThat(new Trial(new BatchGemmAssembly(), mesh, softer).energyError(1))
        .isGreaterThan(Trial.TOLERANCE);
  }
}
