package dev.batchgemm.examples.kalman;

/** Updates 40,000 Kalman filters in ND4J's own calls, and checks them against plain loops. */
public final class KalmanDemo {
  static final double TOLERANCE = 1e-12;

  private static final int FILTERS = 40_000;
  private static final int REPEATS = 200;

  private KalmanDemo() {}

  /** Prints the three times, and exits with 1 if the results differ. */
  public static void main(String[] args) {
    Filters filters = new Filters(FILTERS);
    System.out.printf("One update of %,d Kalman filters, in double%n%n", FILTERS);
    print("Java loops", filters::updateByLoops, REPEATS);
    print("ND4J with BatchGemm", filters::updateByNd4j, REPEATS);
    boolean passes = filters.difference() < TOLERANCE;
    System.setProperty("batchgemm.accelerate", "false");
    print("ND4J alone", filters::updateByNd4j, 2);
    System.out.printf(
        "%nCheck against the loops (error under %.0e): %s%n",
        TOLERANCE, passes ? "passed" : "FAILED");
    if (!passes) {
      System.exit(1);
    }
  }

  private static void print(String name, Runnable update, int repeats) {
    long best = Long.MAX_VALUE;
    for (int i = 0; i < repeats; i++) {
      long start = System.nanoTime();
      update.run();
      best = Math.min(best, System.nanoTime() - start);
    }
    System.out.printf("%-20s %9.1f ms%n", name, best * 1e-6);
  }
}
