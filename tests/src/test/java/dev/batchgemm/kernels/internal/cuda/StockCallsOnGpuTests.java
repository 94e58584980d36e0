package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.GpuCases.numbers;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.stock;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.ops.BatchGemm;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.Test;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** ND4J's own calls and graphs, through the executioner that nd4j-cuda has loaded. */
interface StockCallsOnGpuTests {
  /** Stock ND4J refuses operands of different rank. */
  @Test
  default void stockCallsAreTakenOver() {
    INDArray c = Nd4j.matmul(Nd4j.ones(FLOAT, 5, 2, 3), Nd4j.ones(FLOAT, 3, 4));
    assertThat(values(c)).hasSize(40).containsOnly(3);
  }

  @Test
  default void stockProductsAgreeWithNd4jsOwnInAWorkspaceAndOut() {
    INDArray a = numbers(FLOAT, 6, 3, 4);
    INDArray b = numbers(FLOAT, 6, 4, 2).addi(1);
    double[] expected = values(stock(() -> Nd4j.matmul(a, b).add(1)));
    assertThat(values(Nd4j.matmul(a, b).add(1))).isEqualTo(expected);
    for (int pass = 0; pass < 3; pass++) {
      try (MemoryWorkspace open = Nd4j.getWorkspaceManager().getAndActivateWorkspace("products")) {
        INDArray c = Nd4j.matmul(a.dup(), b);
        assertThat(c.data().getParentWorkspace()).isSameAs(open);
        assertThat(values(c.add(1))).isEqualTo(expected);
      }
    }
  }

  @Test
  default void sameDiffGradientsAgreeWithNd4jsOwn() {
    List<double[]> expected = stock(() -> gradients((a, b) -> a.mmul(b)));
    assertThat(gradients((a, b) -> a.mmul(b))).containsExactlyElementsOf(expected);
    assertThat(gradients((a, b) -> BatchGemm.batchMmul(a, b))).containsExactlyElementsOf(expected);
  }

  private static List<double[]> gradients(BinaryOperator<SDVariable> product) {
    SameDiff graph = SameDiff.create();
    SDVariable c =
        product.apply(
            graph.var("a", numbers(DOUBLE, 4, 3, 5)), graph.var("b", numbers(DOUBLE, 4, 5, 2)));
    c.mul(c).sum().markAsLoss();
    Map<String, INDArray> found = graph.calculateGradients(Map.of(), "a", "b");
    return List.of(values(found.get("a")), values(found.get("b")));
  }
}
