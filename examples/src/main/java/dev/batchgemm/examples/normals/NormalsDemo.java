package dev.batchgemm.examples.normals;

import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.BatchLinalg;
import java.util.Random;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Estimates the normals of a scanned torus, and compares them with the true ones. */
public final class NormalsDemo {
  /** The scan has so many lines, and as many points on each. */
  private static final int LINES = 300;

  /** A point and the eight around it in the scan. */
  private static final int NEIGHBOURS = 9;

  private static final double MOST_DEGREES = 1;

  private NormalsDemo() {}

  /** Prints the worst error, and exits with 1 if it is too large. */
  public static void main(String[] args) {
    double degrees = worstDegrees(LINES);
    System.out.printf(
        "The normals of %,d points are within %.2f degrees of the torus's: %s%n",
        LINES * LINES, degrees, degrees < MOST_DEGREES ? "passed" : "FAILED");
    if (!(degrees < MOST_DEGREES)) {
      System.exit(1);
    }
  }

  /** Returns [point, 3] from [point, neighbour, 3]: the direction in which each spreads least. */
  static INDArray normals(INDArray neighbourhoods) {
    long count = neighbourhoods.size(1);
    INDArray centring = Nd4j.eye(count).castTo(neighbourhoods.dataType()).subi(1.0 / count);
    INDArray centred = BatchGemm.batchMmul(centring, neighbourhoods);
    INDArray covariances = BatchGemm.einsum("pki,pkj->pij", centred, centred);
    return BatchLinalg.symmetricEigen(covariances).vectors().slice(0, 2);
  }

  /** Returns the largest angle between an estimate and the true normal, whatever their sides. */
  static double worstDegrees(int lines) {
    Random random = new Random(1);
    double[][] points = new double[lines * lines][];
    double[][] truth = new double[points.length][];
    for (int p = 0; p < points.length; p++) {
      int line = p / lines;
      double around = 2 * Math.PI * (line + random.nextDouble(0.3)) / lines;
      double across = 2 * Math.PI * (p % lines + random.nextDouble(0.3)) / lines;
      double x = Math.cos(around);
      double y = Math.sin(around);
      truth[p] = new double[] {x * Math.cos(across), y * Math.cos(across), Math.sin(across)};
      points[p] = new double[] {2 * x + truth[p][0], 2 * y + truth[p][1], truth[p][2]};
    }
    double[][][] neighbourhoods = new double[points.length][NEIGHBOURS][];
    for (int p = 0; p < points.length; p++) {
      for (int k = 0; k < NEIGHBOURS; k++) {
        int line = Math.floorMod(p / lines + k / 3 - 1, lines);
        neighbourhoods[p][k] = points[line * lines + Math.floorMod(p + k % 3 - 1, lines)];
      }
    }
    INDArray normals = normals(Nd4j.createFromArray(neighbourhoods));
    INDArray cosines = BatchGemm.einsum("pi,pi->p", normals, Nd4j.createFromArray(truth));
    return Math.toDegrees(Math.acos(cosines.aminNumber().doubleValue()));
  }
}
