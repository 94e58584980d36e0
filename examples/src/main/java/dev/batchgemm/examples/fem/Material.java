package dev.batchgemm.examples.fem;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * An isotropic, linearly elastic material.
 *
 * @param lambda Lamé's first parameter, in pascals
 * @param mu the shear modulus, in pascals
 */
record Material(double lambda, double mu) {
  static final Material STEEL = new Material(115e9, 77e9);

  /**
   * Returns C, with which {@code stress[i, k]} is the sum of {@code C[i, k, j, l] * strain[j, l]}.
   */
  INDArray elasticity() {
    double[][][][] c = new double[3][3][3][3];
    for (int i = 0; i < 3; i++) {
      for (int j = 0; j < 3; j++) {
        c[i][i][j][j] += lambda;
        c[i][j][i][j] += mu;
        c[i][j][j][i] += mu;
      }
    }
    return Nd4j.createFromArray(c);
  }

  /** Returns the strain energy per volume of {@code u(x) = gradient * x}, without using C. */
  double energyDensity(double[][] gradient) {
    double trace = 0;
    double squares = 0;
    for (int i = 0; i < 3; i++) {
      trace += gradient[i][i];
      for (int j = 0; j < 3; j++) {
        double strain = (gradient[i][j] + gradient[j][i]) / 2;
        squares += strain * strain;
      }
    }
    return lambda / 2 * trace * trace + mu * squares;
  }
}
