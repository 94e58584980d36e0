package dev.batchgemm.examples.fem;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The trilinear element from -1 to 1, with Gauss's rule of 2 x 2 x 2 points, each of weight 1. */
final class Hexahedron {
  static final int CORNERS = 8;
  static final int POINTS = 8;

  private Hexahedron() {}

  /** Returns 0 if a corner or a point is at the lower end of an axis, and 1 at the upper. */
  static int end(int corner, int axis) {
    return corner >> axis & 1;
  }

  /** Returns the derivatives of the shape functions, as [point, corner, axis]. */
  static INDArray slopes() {
    double[][][] slopes = new double[POINTS][CORNERS][3];
    for (int point = 0; point < POINTS; point++) {
      for (int corner = 0; corner < CORNERS; corner++) {
        for (int axis = 0; axis < 3; axis++) {
          slopes[point][corner][axis] =
              (end(corner, axis) - 0.5)
                  * factor(point, corner, (axis + 1) % 3)
                  * factor(point, corner, (axis + 2) % 3);
        }
      }
    }
    return Nd4j.createFromArray(slopes);
  }

  private static double factor(int point, int corner, int axis) {
    return (1 + (end(point, axis) == end(corner, axis) ? 1 : -1) / Math.sqrt(3)) / 2;
  }
}
