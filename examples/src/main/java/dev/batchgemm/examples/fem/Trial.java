package dev.batchgemm.examples.fem;

import java.nio.DoubleBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Runs an assembly on a mesh, times its steps, and checks its result against a steel cube's. */
final class Trial {
  /** Trilinear elements hold a linear field exactly, so that only rounding is left. */
  static final double TOLERANCE = 1e-10;

  /** The gradient of a displacement field that stretches, shears and turns the cube. */
  private static final double[][] FIELD = {
    {1e-3, 4e-4, -2e-4}, {-1e-4, -5e-4, 3e-4}, {6e-4, 2e-4, 8e-4}
  };

  /** The least time of each step so far, in their order. */
  final Map<String, Double> millis = new LinkedHashMap<>();

  private final Assembly assembly;
  private final CubeMesh mesh;
  private final INDArray corners;
  private final INDArray slopes = Hexahedron.slopes();
  private final INDArray elasticity;

  Trial(Assembly assembly, CubeMesh mesh, Material material) {
    this.assembly = assembly;
    this.mesh = mesh;
    this.corners = mesh.corners();
    this.elasticity = material.elasticity();
  }

  /** Returns the stiffness matrices. */
  INDArray run() {
    try (INDArray jacobians = timed("Jacobians", () -> assembly.jacobians(corners, slopes));
        INDArray inverses = timed("inverses", () -> assembly.inverses(jacobians));
        INDArray volumes = timed("determinants", () -> assembly.determinants(jacobians))) {
      return timed("contraction", () -> assembly.stiffness(slopes, inverses, volumes, elasticity));
    }
  }

  /** Runs so many times, and returns the relative error of the energy, the sum of u' K u / 2. */
  double energyError(int runs) {
    for (int run = 1; run < runs; run++) {
      run().close();
    }
    try (INDArray stiffness = run()) {
      DoubleBuffer entries = stiffness.data().asNioDouble();
      double[] x = corners.data().asDouble();
      double energy = 0;
      for (int e = 0; e < mesh.elements(); e++) {
        double[] u = new double[3 * Hexahedron.CORNERS];
        for (int i = 0; i < u.length; i++) {
          for (int k = 0; k < 3; k++) {
            // Measured from the first corner: a shift has no energy, but would add rounding.
            u[i] += FIELD[i % 3][k] * (x[e * u.length + i / 3 * 3 + k] - x[e * u.length + k]);
          }
        }
        for (double row : u) {
          for (double column : u) {
            energy += row * entries.get() * column / 2;
          }
        }
      }
      return Math.abs(energy / (mesh.volume() * Material.STEEL.energyDensity(FIELD)) - 1);
    }
  }

  double totalMillis() {
    return millis.values().stream().mapToDouble(Double::doubleValue).sum();
  }

  private INDArray timed(String step, Supplier<INDArray> work) {
    long start = System.nanoTime();
    INDArray result = work.get();
    millis.merge(step, (System.nanoTime() - start) * 1e-6, Math::min);
    return result;
  }
}
