package dev.batchgemm.backend.internal.handlers.gemm;

import java.util.ArrayList;
import java.util.List;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.reduce.MmulBp;
import org.nd4j.linalg.api.ops.impl.transforms.pairwise.arithmetic.bp.AddBpOp;

/**
 * ND4J's {@code Mmul} with the gradient of an imported product, whose own knows neither alpha nor a
 * third input. SameDiff copies a graph through its stored form before it differentiates, and then
 * gets this class. The stored form is ND4J's own.
 */
public final class MatmulOp extends Mmul {
  /** For SameDiff, which adds the arguments of a stored op afterwards. */
  public MatmulOp() {}

  @Override
  public List<SDVariable> doDiff(List<SDVariable> upstream) {
    ImportedFactors factors = ImportedFactors.of(args().length, tArgs());
    SDVariable ofResult = upstream.get(0);
    MmulBp ofProduct = new MmulBp(sameDiff, arg(0), arg(1), times(ofResult, factors.alpha()), mt);
    List<SDVariable> gradients = new ArrayList<>(List.of(ofProduct.outputVariables()));
    if (args().length == 3) {
      gradients.add(
          factors.beta() == 0 ? sameDiff.zerosLike(arg(2)) : times(ofC(ofResult), factors.beta()));
    }
    return gradients;
  }

  /** Sums over the axes along which C is broadcast. That of the loss itself comes as a scalar. */
  private SDVariable ofC(SDVariable ofResult) {
    SDVariable full = sameDiff.onesLike(outputVariable()).mul(ofResult);
    return new AddBpOp(sameDiff, full, arg(2), full).outputVariables()[1];
  }

  private static SDVariable times(SDVariable x, double factor) {
    return factor == 1 ? x : x.mul(factor);
  }
}
