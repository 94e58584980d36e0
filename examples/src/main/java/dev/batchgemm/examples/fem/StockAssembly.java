package dev.batchgemm.examples.fem;

import static dev.batchgemm.examples.fem.Hexahedron.CORNERS;
import static dev.batchgemm.examples.fem.Hexahedron.POINTS;

import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** The same products, in the same order, in ND4J's own calls. */
final class StockAssembly implements Assembly {
  @Override
  public INDArray jacobians(INDArray corners, INDArray slopes) {
    return Nd4j.tensorMmul(corners, slopes, new int[][] {{1}, {1}}).permute(0, 2, 1, 3).dup('c');
  }

  @Override
  public INDArray inverses(INDArray jacobians) {
    return Nd4j.exec(DynamicCustomOp.builder("matrix_inverse").addInputs(jacobians).build())[0];
  }

  @Override
  public INDArray determinants(INDArray jacobians) {
    return Nd4j.exec(DynamicCustomOp.builder("matrix_determinant").addInputs(jacobians).build())[0];
  }

  @Override
  public INDArray stiffness(
      INDArray slopes, INDArray inverses, INDArray volumes, INDArray elasticity) {
    int elements = (int) inverses.size(0);
    INDArray repeated = Nd4j.tile(slopes.reshape(1, POINTS, CORNERS, 3), elements, 1, 1, 1);
    INDArray gradients = Nd4j.matmul(repeated, inverses).reshape(elements, POINTS, 3 * CORNERS);
    INDArray weighted = gradients.mul(volumes.reshape(elements, POINTS, 1));
    INDArray pairs =
        Nd4j.matmul(weighted, gradients, true, false, false)
            .reshape(elements, CORNERS, 3, CORNERS, 3);
    return Nd4j.tensorMmul(pairs, elasticity, new int[][] {{2, 4}, {1, 3}})
        .permute(0, 1, 3, 2, 4)
        .dup('c');
  }
}
