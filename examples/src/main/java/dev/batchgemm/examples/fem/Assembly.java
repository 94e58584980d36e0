package dev.batchgemm.examples.fem;

import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The steps from the elements' corners to their stiffness matrices. Indices are e for an element, q
 * for a quadrature point, a and b for corners, r for an axis of the reference element, and i, j, k
 * and l for axes in space.
 */
interface Assembly {
  /** From the corners [e, a, i] and the shape functions' slopes [q, a, r], gives [e, q, i, r]. */
  INDArray jacobians(INDArray corners, INDArray slopes);

  /** Gives [e, q, r, i]. */
  INDArray inverses(INDArray jacobians);

  /** Gives [e, q], the volume that each point stands for. */
  INDArray determinants(INDArray jacobians);

  /** With the material's [i, k, j, l], gives [e, a, i, b, j]: a matrix of 24 x 24 for each e. */
  INDArray stiffness(INDArray slopes, INDArray inverses, INDArray volumes, INDArray elasticity);
}
