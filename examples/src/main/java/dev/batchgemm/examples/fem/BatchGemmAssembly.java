package dev.batchgemm.examples.fem;

import static dev.batchgemm.ops.BatchGemm.einsum;

import dev.batchgemm.ops.BatchLinalg;
import org.nd4j.linalg.api.ndarray.INDArray;

/** The whole job in BatchGemm's calls. */
final class BatchGemmAssembly implements Assembly {
  @Override
  public INDArray jacobians(INDArray corners, INDArray slopes) {
    return einsum("eai,qar->eqir", corners, slopes);
  }

  @Override
  public INDArray inverses(INDArray jacobians) {
    return BatchLinalg.inverse(jacobians);
  }

  @Override
  public INDArray determinants(INDArray jacobians) {
    return BatchLinalg.determinant(jacobians);
  }

  @Override
  public INDArray stiffness(
      INDArray slopes, INDArray inverses, INDArray volumes, INDArray elasticity) {
    try (INDArray gradients = einsum("qar,eqrk->eqak", slopes, inverses)) {
      return einsum("eqak,ikjl,eqbl,eq->eaibj", gradients, elasticity, gradients, volumes);
    }
  }
}
