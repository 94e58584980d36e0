package dev.batchgemm.tests.suite;

import static dev.batchgemm.tests.suite.Contracted.arrayOf;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.api.buffer.DataType.BFLOAT16;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.HALF;

import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.ops.EinsumExplanation;
import dev.batchgemm.ops.internal.arrays.Views;
import dev.batchgemm.ops.internal.einsum.Einsum;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.TensorMmul;
import org.nd4j.linalg.api.ops.impl.reduce.TensorMmulBp;
import org.nd4j.linalg.factory.Nd4j;

/** Contractions and their gradients, under the contract. */
public interface EinsumTests extends OnTarget {
  @Test
  default void randomContractionsOfViewsAndTheirGradientsAreExact() {
    target()
        .forSeeds(
            120,
            random -> {
              DataType type = List.of(FLOAT, DOUBLE, HALF, BFLOAT16).get(random.nextInt(4));
              Contracted call = Contracted.any(random, type);
              Einsum einsum = einsum(call.equation(), call.operands().toArray(INDArray[]::new));
              Sample result = call.arrays().get(call.count());
              int operand = random.nextInt(call.count());
              Sample gradient =
                  Contracted.view(random, type, call.arrays().get(operand).shape(), false);
              assertWrites(
                  gradient,
                  call.sumsAt(operand),
                  () -> einsum.storeGradient(operand, arrayOf(result), arrayOf(gradient)),
                  call);
              assertWrites(
                  result, call.sumsAt(call.count()), () -> einsum.store(arrayOf(result)), call);
            });
  }

  @Test
  default void theCornersOfTheNotationGiveNumPysValues() {
    assertGives("ak,kB", List.of(count(2, 2), count(2, 3)), dims(3, 2), 9, 19, 12, 26, 15, 33);
    assertGives(
        "i...k,k...j->i...j", List.of(count(2, 2, 2), count(2, 1)), dims(2, 2, 1), 5, 11, 17, 23);
    List<INDArray> spaced = List.of(count(2, 1, 1, 2), count(3, 2));
    assertGives(" ...ij , ...j -> ...i ", spaced, dims(2, 3, 1), 5, 11, 17, 11, 25, 39);
    assertGives("ik,jk->ij", List.of(count(2, 1), count(2, 3)), dims(2, 2), 6, 15, 12, 30);
    assertGives("i,->i", List.of(count(3), Nd4j.scalar(2f)), dims(3), 2, 4, 6);
    assertGives(",->", List.of(Nd4j.scalar(3f), Nd4j.scalar(2f)), dims(), 6);
    assertGives("abc,a,b->c", List.of(count(2, 3, 0), count(2), count(3)), dims(0));
    assertGives("ij,jk,k->i", List.of(count(2, 0), count(0, 3), count(3)), dims(2), 0, 0);
  }

  @Test
  default void sixteenBitSumsAndIntermediatesAreKeptInFloat() {
    assertGives("i,ji->", List.of(Nd4j.ones(HALF, 3), Nd4j.ones(HALF, 2000, 3)), dims(), 6000);
    INDArray large = Nd4j.valueArrayOf(dims(2), 512.0, HALF);
    INDArray small = Nd4j.valueArrayOf(dims(2), 1.0 / 1024, HALF);
    assertGives("i,i,i->", List.of(large, large, small), dims(), 512);
    assertGives("i,i,i->", List.of(small, large, large), dims(), 512);
    INDArray ones = Nd4j.ones(BFLOAT16, 32, 32);
    assertGives("ij,ji->", List.of(ones, ones), dims(), 1024);
  }

  @Test
  default void aNanStaysInItsOwnMatrixAndTheResultsOldValueIsNotRead() {
    INDArray a = count(3, 1, 1).putScalar(1, Float.NaN);
    INDArray result = Nd4j.valueArrayOf(dims(3), Double.NaN, FLOAT);
    einsum("bij,bjk,bki->b", a, a, a).store(result);
    assertThat(valuesOf(result)).containsExactly(1, Double.NaN, 27);
  }

  @Test
  default void aResultMayOverlapAnOperand() {
    INDArray a = count(2, 2);
    Einsum transposition = einsum("ji", a);
    assertThat(transposition.explain(a).copies()).singleElement().asString().contains("overlaps");
    transposition.store(a);
    assertThat(valuesOf(a)).containsExactly(1, 3, 2, 4);
    einsum("ij,jk,kl", a, a, a).store(a);
    assertThat(valuesOf(a)).containsExactly(37, 81, 54, 118);
  }

  @Test
  default void aBadResultIsRefusedWithNothingWritten() {
    INDArray repeating = Views.of(count(1), 0, dims(2), dims(0));
    for (INDArray result : List.of(count(3), count(1, 2), count(2).castTo(DOUBLE), repeating)) {
      double[] before = result.data().asDouble();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> einsum("ij->i", count(2, 3)).store(result))
          .withMessageContainingAll("The result", "expected");
      assertThat(result.data().asDouble()).isEqualTo(before);
    }
  }

  @Test
  default void anExplanationHasEachStepsEngineAndFlops() {
    EinsumExplanation plan = einsum("ij,jk,k->i", count(5, 4), count(4, 3), count(3)).explain(null);
    assertThat(plan.steps())
        .extracting(EinsumExplanation.Step::equation)
        .containsExactly("jk,k->j", "ij,j->i");
    assertThat(plan.steps()).extracting(EinsumExplanation.Step::flops).containsExactly(24.0, 40.0);
    assertThat(plan.steps()).allMatch(step -> target().smallEngines().contains(step.engine()));
    assertThat(plan.copies()).isEmpty();
    assertThat(plan.toString()).contains("[4, 3], [3] -> [4]", "64 flops");
  }

  @Test
  default void stockTensorMmulSumsHalfInFloatAndHasAGradient() {
    int[][] axes = {{-1, 1}, {0, 1}};
    INDArray x = Nd4j.ones(HALF, 2, 64, 65);
    INDArray y = Nd4j.ones(HALF, 65, 64, 3);
    INDArray product = target().exec(new TensorMmul(x, y, axes))[0];
    assertThat(product.shape()).containsExactly(2, 3);
    assertThat(valuesOf(product)).containsOnly(4160);
    INDArray[] gradients = target().exec(new TensorMmulBp(x, y, Nd4j.ones(HALF, 2, 3), axes));
    assertThat(valuesOf(gradients[0])).hasSize(8320).containsOnly(3);
    assertThat(valuesOf(gradients[1])).hasSize(12480).containsOnly(2);
  }

  private Einsum einsum(String equation, INDArray... operands) {
    return new Einsum(target().platform(), Equation.parse(equation), List.of(operands));
  }

  private void assertGives(
      String equation, List<INDArray> operands, long[] shape, double... values) {
    INDArray result = einsum(equation, operands.toArray(INDArray[]::new)).compute();
    assertThat(result.shape()).as(equation).isEqualTo(shape);
    assertThat(result.dataType()).as(equation).isEqualTo(operands.get(0).dataType());
    assertThat(valuesOf(result)).as(equation).isEqualTo(values);
  }

  private static void assertWrites(Sample output, double[] exact, Runnable write, Contracted call) {
    double[] around = output.surroundings();
    write.run();
    double[] rounded = valuesOf(Nd4j.createFromArray(exact).castTo(output.buffer().dataType()));
    assertThat(output.values()).as("%s", call).containsExactly(rounded, within(0.0));
    assertThat(output.surroundings()).as("%s", call).isEqualTo(around);
  }

  /** Returns 1, 2, 3 and so on. */
  private static INDArray count(long... shape) {
    long length = Arrays.stream(shape).reduce(1, Math::multiplyExact);
    return length == 0
        ? Nd4j.create(FLOAT, shape)
        : Sample.floats(shape, LongStream.rangeClosed(1, length).asDoubleStream().toArray());
  }
}
