package dev.batchgemm.tests.suite;

import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.floats;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT16;
import static org.nd4j.linalg.indexing.NDArrayIndex.interval;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.gemm.Product;
import dev.batchgemm.tests.suite.Gemm.Batches;
import dev.batchgemm.tests.suite.Gemm.Kind;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** Products summed over batch axes, as the gradient of a broadcast operand is. */
public interface SumTests extends OnTarget {
  @Test
  default void productsAreSummedOverAnyAxes() {
    target()
        .forSeeds(
            500,
            random -> {
              long[] size = random.longs(3, 1, random.nextBoolean() ? 5 : 17).toArray();
              Batches full = Batches.broadcast(random);
              long[] kept =
                  Arrays.stream(full.c()).map(n -> random.nextBoolean() ? 1 : n).toArray();
              Batches batches = new Batches(full.a(), full.b(), Batches.withoutLeadingOnes(kept));
              Kind kind = Kind.any(random);
              checkSum(
                  random.nextBoolean()
                      ? kind.dense(random, batches, size[0], size[1], size[2])
                      : kind.strided(random, batches, size[0], size[1], size[2]));
            });
  }

  @Test
  default void longSumsAndSumsOfLargeMatricesAreRight() {
    target()
        .forSeeds(
            24,
            random -> {
              int most = Gemm.pick(random, new Integer[] {3, 9, 17, 100});
              long[] size = random.longs(3, 1, most).toArray();
              long terms = Math.min(target().maxElements(), 200_000) / (most * most) / 3 + 2;
              long[] all = {random.nextInt(1, 4), terms};
              Batches batches = new Batches(all, all, dims(all[0], 1));
              checkSum(Kind.any(random).dense(random, batches, size[0], size[1], size[2]));
            });
  }

  @Test
  default void halfSumOverAxesThatDoNotFoldIsRoundedOnceAcrossItsSlices() {
    // Enough for several slices. Example p is all 1 in the first half and all 2 in the second.
    assumeTrue(target().thinning() < 10, "too slow over the driver's double");
    long examples = 400;
    INDArray a = Nd4j.ones(FLOAT16, examples, 2, 3, 16, 16);
    a.get(interval(examples / 2, examples)).assign(2);
    INDArray c = Nd4j.zeros(FLOAT16, 1, 2, 1, 16, 16);
    target().multiplier().storeSum(Product.of(a, a, GemmOptions.DEFAULT), Scalar.ZERO, c);
    assertThat(valuesOf(c)).containsOnly(200 * 3 * 16 * (1 + 4));
  }

  @Test
  default void theHalfGradientOfAViewOfHighRankIsSummed() {
    assumeTrue(target().thinning() < 10, "too slow over the driver's double");
    INDArray x = Nd4j.ones(FLOAT16, 900, 3, 20, 16, 8).get(interval(100, 400));
    INDArray upstream = Nd4j.valueArrayOf(dims(300, 3, 20, 16, 2), 1.0 / 1024, FLOAT16);
    assertThat(valuesOf(gradients(x, Nd4j.ones(FLOAT16, 3, 1, 8, 2), upstream)[1]))
        .containsOnly(93.75);
  }

  @Test
  default void theSlicesOfAHalfSumStartWhereItsViewDoes() {
    assumeTrue(target().thinning() < 10, "too slow over the driver's double");
    INDArray whole = Nd4j.ones(FLOAT16, 300, 2, 3, 16, 16);
    whole.get(interval(200, 300)).assign(2);
    INDArray a = whole.get(interval(100, 300));
    INDArray c = Nd4j.zeros(FLOAT16, 2, 1, 16, 16);
    target().multiplier().storeSum(Product.of(a, a, GemmOptions.DEFAULT), Scalar.ZERO, c);
    assertThat(valuesOf(c)).containsOnly(100 * 3 * 16 * (1 + 4));
  }

  @Test
  default void theGradientOfASharedOperandIsSummed() {
    INDArray[] gradients =
        gradients(floats(dims(2, 1, 1), 2, 3), floats(dims(1, 1), 5), floats(dims(2, 1, 1), 1, 10));
    assertThat(gradients[0].shape()).containsExactly(2, 1, 1);
    assertThat(valuesOf(gradients[0])).containsExactly(5, 50);
    assertThat(gradients[1].shape()).containsExactly(1, 1);
    assertThat(valuesOf(gradients[1])).containsExactly(32);
  }

  @Test
  default void theGradientOverAnEmptyBatchIsZero() {
    INDArray[] gradients =
        gradients(Nd4j.create(FLOAT, 0, 2, 3), Nd4j.ones(FLOAT, 3, 4), Nd4j.create(FLOAT, 0, 2, 4));
    assertThat(gradients[0].shape()).containsExactly(0, 2, 3);
    assertThat(valuesOf(gradients[1])).hasSize(12).containsOnly(0);
  }

  private INDArray[] gradients(INDArray... inputs) {
    return target().exec(DynamicCustomOp.builder("matmul_bp").addInputs(inputs).build());
  }

  private void checkSum(Gemm gemm) {
    Product product = Product.of(gemm.a().array(), gemm.b().array(), gemm.options());
    gemm.check(
        () -> target().multiplier().storeSum(product, gemm.options().beta(), gemm.c().array()));
  }
}
