package dev.batchgemm.tests;

import static dev.batchgemm.ops.BatchGemm.einsum;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.INT32;

import dev.batchgemm.backend.internal.cpu.CpuPlatform;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.einsum.Equation;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.internal.arrays.Views;
import dev.batchgemm.ops.internal.einsum.Einsum;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.exception.ND4JIllegalStateException;
import org.nd4j.linalg.factory.Nd4j;

/** The public calls on arrays, at sizes that take blocks and threads. */
class EinsumTest {
  @Test
  void weightsInALongSumNeedNoLargeIntermediate() {
    INDArray x = Nd4j.ones(FLOAT, 200_000, 64);
    INDArray weights = Nd4j.valueArrayOf(dims(200_000), 0.5, FLOAT);
    assertThat(BatchGemm.explain("ki,kj,k->ij", x, x, weights).temporaryBytes())
        .isLessThan(4 << 20);
    assertThat(valuesOf(einsum("ki,kj,k->ij", x, x, weights))).hasSize(4096).containsOnly(100_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bij,bjk,blk->bil     | 9001x3x3 9001x3x3 9001x3x3    | true
          bi,bij,bj->b         | 5003x11 5003x11x11 5003x11    | true
          eqia,ij,eqjb,eq->eab | 503x4x6x12 6x6 503x4x6x12 503x4 | true
          ki,kj,k->ij          | 30011x5 30011x7 30011         | false
          ij->                 | 701x703                       | false
          """)
  void bitsDependNeitherOnThreadsNorOnTheRestOfTheBatch(
      String text, String shapes, boolean batched) {
    List<INDArray> operands =
        Arrays.stream(shapes.split(" "))
            .map(shape -> Arrays.stream(shape.split("x")).mapToLong(Long::parseLong).toArray())
            .map(shape -> Nd4j.rand(FLOAT, shape))
            .toList();
    INDArray all = einsum(text, operands.toArray(INDArray[]::new));
    for (int threads : new int[] {1, 3}) {
      CpuPlatform platform = new CpuPlatform(CpuDevice.preferred(() -> threads));
      INDArray again = new Einsum(platform, Equation.parse(text), operands).compute();
      assertThat(Arrays.mismatch(valuesOf(again), valuesOf(all))).isEqualTo(-1);
    }
    for (int count = 1; batched && count < 50; count *= 7) {
      long from = all.size(0) - count;
      INDArray[] few =
          operands.stream()
              .map(x -> x.size(0) == all.size(0) ? Views.range(x, 0, from, x.size(0)) : x)
              .toArray(INDArray[]::new);
      assertThat(valuesOf(einsum(text, few)))
          .isEqualTo(valuesOf(Views.range(all, 0, from, all.size(0))));
    }
  }

  @Test
  void manyThreadsMayCallAtOnce() {
    INDArray a = Nd4j.rand(FLOAT, 6000, 4, 4);
    double[] expected = valuesOf(einsum("bij,bjk,bkl->bil", a, a, a));
    assertThat(IntStream.range(0, 16).parallel().mapToObj(i -> einsum("bij,bjk,bkl->bil", a, a, a)))
        .allMatch(result -> Arrays.equals(valuesOf(result), expected));
  }

  @Test
  void thereMayBeThousandsOfOperands() {
    INDArray[] operands =
        Collections.nCopies(5001, Nd4j.createFromArray(1f, -1f)).toArray(INDArray[]::new);
    assertThat(valuesOf(einsum("i,".repeat(5000) + "i->i", operands))).containsExactly(1, -1);
  }

  @Test
  void aGivenResultIsReturned() {
    INDArray result = Nd4j.create(FLOAT, 2);
    assertThat(BatchGemm.einsumInto(result, "ij->i", Nd4j.ones(FLOAT, 2, 3))).isSameAs(result);
    assertThat(valuesOf(result)).containsExactly(3, 3);
    assertThat(BatchGemm.explainInto(result, "i", result).copies()).hasSize(1);
  }

  @Test
  void theCopiesOfAStepsProductAreExplained() {
    INDArray scattered = Nd4j.create(FLOAT, new long[] {2, 200, 200}, 'f');
    assertThat(BatchGemm.explain("bij,bjk->bik", scattered, scattered).copies())
        .hasSameSizeAs(BatchGemm.explain(scattered, scattered).copies())
        .allMatch(copy -> copy.startsWith("In step 1, "));
  }

  @Test
  void badOperandsAreNamed() {
    INDArray good = Nd4j.ones(FLOAT, 2);
    INDArray closed = good.dup();
    closed.close();
    assertThatIllegalStateException()
        .isThrownBy(() -> einsum("i,i", good, closed))
        .withMessageContaining("Operand 1 is closed");
    assertThatNullPointerException()
        .isThrownBy(() -> einsum("i,i", good, null))
        .withMessageContaining("Operand 1 is null");
    assertThatNullPointerException()
        .isThrownBy(() -> einsum(null, good))
        .withMessageContaining("equation");
    assertThatNullPointerException().isThrownBy(() -> BatchGemm.einsumInto(null, "i", good));
    for (INDArray bad : List.of(good.castTo(DOUBLE), good.castTo(INT32), Nd4j.empty(FLOAT))) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> einsum("i,...", good, bad))
          .withMessageContainingAll("Operand 1", "expected");
    }
  }

  @Test
  void anAbsurdResultIsRefused() {
    INDArray x = Nd4j.ones(FLOAT, 100_000);
    assertThatIllegalArgumentException().isThrownBy(() -> einsum("a,b,c,d", x, x, x, x));
    assertThatThrownBy(() -> einsum("a,b,c", x, x, x))
        .isInstanceOf(ND4JIllegalStateException.class);
  }
}
