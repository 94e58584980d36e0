package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.GpuCases.numbers;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.stock;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** Attention, through nd4j-cuda. Its profiles put the layers on the class path. */
interface LayersOnGpuTests {
  /** Returns the inputs of masked attention with two heads, and the result's gradient. */
  static INDArray[] attentionInputs(int steps) {
    long[][] shapes = {
      {3, 5, steps},
      {3, 6, steps},
      {3, 7, steps},
      {2, 4, 5},
      {2, 4, 6},
      {2, 3, 7},
      {6, 5},
      {3, 5, steps}
    };
    INDArray mask = Nd4j.ones(FLOAT, 3, steps).putScalar(1, steps - 1, steps > 1 ? 0 : 1);
    return Stream.concat(
            Stream.of(shapes).map(shape -> numbers(FLOAT, shape).muli(0.2)), Stream.of(mask))
        .toArray(INDArray[]::new);
  }

  static INDArray[] attend(INDArray[] inputs, boolean backward) {
    List<INDArray> given = new ArrayList<>(List.of(inputs));
    if (!backward) {
      given.remove(7);
    }
    return Nd4j.exec(
        DynamicCustomOp.builder("multi_head_dot_product_attention" + (backward ? "_bp" : ""))
            .addInputs(given.toArray(INDArray[]::new))
            .addIntegerArguments(backward ? new int[] {1} : new int[] {1, 0})
            .build());
  }

  @ParameterizedTest
  @CsvSource({"6, false", "6, true", "37, false", "37, true"})
  default void attentionAgreesWithNd4jsOwn(int steps, boolean backward) {
    INDArray[] inputs = attentionInputs(steps);
    INDArray[] expected = stock(() -> attend(inputs, backward));
    INDArray[] found = attend(inputs, backward);
    assertThat(found).hasSameSizeAs(expected);
    for (int i = 0; i < found.length; i++) {
      assertThat(values(found[i])).containsExactly(values(expected[i]), within(1e-4));
    }
  }

  @ParameterizedTest
  @CsvSource({"FLOAT, FLOAT, 1e-4", "FLOAT, BOOL, 1e-4", "HALF, INT, 2e-2"})
  default void whatAHiddenKeyHoldsChangesNothing(DataType type, DataType maskType, double error) {
    INDArray[] clean = attentionInputs(6);
    INDArray[] spoilt = Stream.of(clean).map(x -> x.castTo(type).dup()).toArray(INDArray[]::new);
    spoilt[1].putScalar(1, 0, 5, Double.NaN);
    spoilt[2].putScalar(1, 0, 5, Double.POSITIVE_INFINITY);
    spoilt[8] = clean[8].castTo(maskType);
    for (boolean backward : new boolean[] {false, true}) {
      INDArray[] expected = attend(clean, backward);
      INDArray[] found = attend(spoilt, backward);
      for (int i = 0; i < expected.length; i++) {
        assertThat(values(found[i])).containsExactly(values(expected[i]), within(error));
      }
    }
  }
}
