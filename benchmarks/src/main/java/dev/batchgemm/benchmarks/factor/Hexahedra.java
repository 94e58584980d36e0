package dev.batchgemm.benchmarks.factor;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.transforms.custom.MatrixDeterminant;
import org.nd4j.linalg.api.ops.impl.transforms.custom.MatrixInverse;
import org.nd4j.linalg.factory.Nd4j;

/**
 * The stiffness matrices of Laplace's equation on trilinear hexahedra, from their corners: the sum
 * of {@code det(J) G' G} over eight Gauss points, where G holds the gradients of the shape
 * functions.
 */
final class Hexahedra {
  private static final int CHUNK = 64;

  private final int count;

  /** The derivatives on the reference cube, as [point, axis, corner]. */
  private final double[] slopes = new double[8 * 3 * 8];

  /** As [element, corner, axis]. */
  private final double[] corners;

  private final double[] byLoops;
  private final INDArray cornerArray;

  /** The slopes for each element, as stock ND4J does not broadcast between these ranks. */
  private final INDArray slopeArray;

  private INDArray byNd4j = Nd4j.empty();

  Hexahedra(int count) {
    this.count = count;
    for (int at = 0; at < slopes.length; at++) {
      slopes[at] = 1 / 8.0;
      for (int axis = 0; axis < 3; axis++) {
        double side = sign(at % 8, axis);
        slopes[at] *= axis == at / 8 % 3 ? side : 1 + side * sign(at / 24, axis) / Math.sqrt(3);
      }
    }
    Random random = new Random(1);
    corners = new double[count * 24];
    Arrays.setAll(corners, at -> sign(at / 3 % 8, at % 3) + random.nextDouble(-0.2, 0.2));
    byLoops = new double[count * 64];
    cornerArray = Nd4j.createFromArray(corners).reshape(count, 8, 3);
    double[] repeated = new double[count * slopes.length];
    Arrays.setAll(repeated, at -> slopes[at % slopes.length]);
    slopeArray = Nd4j.createFromArray(repeated).reshape(count, 24, 8);
  }

  void computeByNd4j() {
    INDArray jacobians = Nd4j.matmul(slopeArray, cornerArray).reshape(8L * count, 3, 3);
    INDArray volumes = Nd4j.exec(new MatrixDeterminant(jacobians))[0].reshape(8L * count, 1, 1);
    INDArray inverses = Nd4j.exec(new MatrixInverse(jacobians))[0];
    INDArray g = Nd4j.matmul(inverses, slopeArray.reshape(8L * count, 3, 8));
    INDArray weighted = g.mul(volumes);
    byNd4j =
        Nd4j.matmul(g.reshape(count, 24, 8), weighted.reshape(count, 24, 8), true, false, false);
  }

  void computeByLoops() {
    IntStream.range(0, (count + CHUNK - 1) / CHUNK)
        .parallel()
        .forEach(
            chunk -> {
              double[] j = new double[9];
              double[] g = new double[24];
              for (int e = chunk * CHUNK; e < Math.min(count, (chunk + 1) * CHUNK); e++) {
                Arrays.fill(byLoops, 64 * e, 64 * e + 64, 0);
                for (int point = 0; point < 8; point++) {
                  addPoint(e, point, j, g);
                }
              }
            });
  }

  /** Returns the largest difference between the last results of the two ways. */
  double difference() {
    double[] values = byNd4j.dup('c').data().asDouble();
    return IntStream.range(0, byLoops.length)
        .mapToDouble(at -> Math.abs(values[at] - byLoops[at]))
        .reduce(0, Math::max);
  }

  private void addPoint(int e, int point, double[] j, double[] g) {
    for (int row = 0; row < 3; row++) {
      for (int column = 0; column < 3; column++) {
        double sum = 0;
        for (int c = 0; c < 8; c++) {
          sum += slopes[24 * point + 8 * row + c] * corners[24 * e + 3 * c + column];
        }
        j[3 * row + column] = sum;
      }
    }
    double volume = 0;
    for (int row = 0; row < 3; row++) {
      int next = (row + 1) % 3;
      int last = (row + 2) % 3;
      double first = j[3 + next] * j[6 + last] - j[3 + last] * j[6 + next];
      double second = j[6 + next] * j[last] - j[6 + last] * j[next];
      double third = j[next] * j[3 + last] - j[last] * j[3 + next];
      volume += j[row] * first;
      for (int c = 0, s = 24 * point; c < 8; c++, s++) {
        g[8 * row + c] = first * slopes[s] + second * slopes[s + 8] + third * slopes[s + 16];
      }
    }
    double weight = 1 / volume;
    for (int a = 0; a < 8; a++) {
      double x = weight * g[a];
      double y = weight * g[8 + a];
      double z = weight * g[16 + a];
      for (int b = 0; b < 8; b++) {
        byLoops[64 * e + 8 * a + b] += x * g[b] + y * g[8 + b] + z * g[16 + b];
      }
    }
  }

  private static double sign(int corner, int axis) {
    return (corner >> axis & 1) == 0 ? -1 : 1;
  }
}
