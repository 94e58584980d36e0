package dev.batchgemm.examples.fem;

/** Computes the stiffness matrices of a steel cube's elements, checks them, and times the work. */
public final class StiffnessDemo {
  private static final CubeMesh MESH = new CubeMesh(17);
  private static final int RUNS = 5;

  private StiffnessDemo() {}

  /** Prints a table, and exits with status 1 if the check fails. */
  public static void main(String[] args) {
    // Otherwise BatchGemm would run the stock calls too. Direct calls are not affected.
    System.setProperty("batchgemm.accelerate", "false");
    Trial ours = new Trial(new BatchGemmAssembly(), MESH, Material.STEEL);
    Trial stock = new Trial(new StockAssembly(), MESH, Material.STEEL);
    double error = ours.energyError(RUNS);
    double stockError = stock.energyError(RUNS);

    System.out.printf(
        "Stiffness matrices of %,d hexahedra from their corners, in double; the best of %d runs%n%n",
        MESH.elements(), RUNS);
    System.out.printf("%-14s %12s %12s %14s%n", "", "BatchGemm", "stock ND4J", "times as fast");
    ours.millis.forEach(
        (step, millis) -> print(step, millis, stock.millis.getOrDefault(step, 0.0)));
    print("whole job", ours.totalMillis(), stock.totalMillis());
    System.out.printf("%-14s %12.1e %12.1e%n", "energy error", error, stockError);
    boolean passes = error < Trial.TOLERANCE;
    System.out.printf(
        "%nCheck against the exact strain energy (relative error under %.0e): %s%n",
        Trial.TOLERANCE, passes ? "passed" : "FAILED");
    if (!passes) {
      System.exit(1);
    }
  }

  private static void print(String step, double ours, double stock) {
    System.out.printf("%-14s %9.1f ms %9.1f ms %14.0f%n", step, ours, stock, stock / ours);
  }
}
