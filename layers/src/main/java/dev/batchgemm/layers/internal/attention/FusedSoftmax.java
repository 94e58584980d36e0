package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.softmax.cpu.CpuSoftmax;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * The softmax step on our CPU kernels: on ND4J's ops it takes longer than all the products.
 *
 * @param platform where the arrays are
 * @param device the platform's device
 * @param otherwise for what the kernels decline
 */
record FusedSoftmax(Platform platform, CpuDevice device, Softmax otherwise) implements Softmax {
  @Override
  public void toWeights(INDArray scores, @Nullable INDArray mask) {
    boolean done;
    Platform.Access access =
        platform.access(mask == null ? List.of() : List.of(mask), List.of(scores));
    try (access) {
      done = kernel(scores).toWeights(platform.address(scores), describe(mask));
    }
    if (!done) {
      otherwise.toWeights(scores, mask);
    }
  }

  @Override
  public void toScoreGradient(INDArray weights, INDArray gradient) {
    boolean done;
    Platform.Access access = platform.access(List.of(weights), List.of(gradient));
    try (access) {
      done = kernel(weights).toScoreGradient(platform.address(weights), platform.address(gradient));
    }
    if (!done) {
      otherwise.toScoreGradient(weights, gradient);
    }
  }

  private CpuSoftmax.Mask describe(@Nullable INDArray mask) {
    return mask == null
        ? CpuSoftmax.Mask.NONE
        : new CpuSoftmax.Mask(
            platform.address(mask), mask.stride()[0], mask.stride()[1], MASK_PENALTY);
  }

  private CpuSoftmax kernel(INDArray scores) {
    return new CpuSoftmax(
        device,
        ArrayChecks.elementType("scores", scores.dataType(), false),
        scores.size(0),
        scores.rank() == 4 ? scores.size(1) : 1,
        scores.size(-2),
        scores.size(-1));
  }
}
