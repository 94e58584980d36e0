package dev.batchgemm.benchmarks.harness;

/**
 * How long a contender runs at each point.
 *
 * @param rounds how many timed rounds it gets; its figure is their median
 * @param roundMillis the least length of a round
 * @param fewestRounds how many it gets if its calls are so long that they overrun the rounds
 * @param warmUpRounds the most rounds that a warm-up waits for the JIT to rest
 */
public record Pace(int rounds, int roundMillis, int fewestRounds, int warmUpRounds) {
  /** For a first look, on a machine that others wait for. */
  public static final Pace BRIEF = new Pace(5, 4, 1, 8);

  /** For tuning. */
  public static final Pace QUICK = new Pace(5, 12, 1, 15);

  /** The default. */
  public static final Pace FULL = new Pace(9, 15, 3, 30);

  /** Returns a line for the report's set-up. */
  public String describe() {
    return "Medians of %d rounds of at least %d ms".formatted(rounds, roundMillis);
  }

  /** Returns the number of rounds for a call that takes this long: each may overrun to 30 ms. */
  int roundsFor(double callSeconds) {
    double affordable = 2e-3 * rounds * Math.max(roundMillis, FULL.roundMillis) / callSeconds;
    return (int) Math.max(fewestRounds, Math.min(rounds, affordable));
  }
}
