package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Compares a graph's gradients, after it is saved and loaded, with central differences. */
public final class GradientCheck {
  private static final double STEP = 1e-6;

  private GradientCheck() {}

  /** Checks a function of DOUBLE arrays along a few random directions of each. */
  public static void check(Function<SDVariable[], SDVariable> function, INDArray... inputs) {
    Random random = new Random(1);
    SameDiff built = SameDiff.create();
    SDVariable[] variables = new SDVariable[inputs.length];
    Map<String, INDArray> values = new HashMap<>();
    for (int x = 0; x < inputs.length; x++) {
      variables[x] = built.var("x" + x, inputs[x].dup());
      values.put("x" + x, inputs[x]);
    }
    SDVariable result = function.apply(variables);
    INDArray weights = randomLike(random, result.eval());
    result.mul(built.constant(weights)).sum("loss").markAsLoss();
    SameDiff graph = reloaded(built);
    Map<String, INDArray> gradients = graph.calculateGradients(Map.of(), values.keySet());
    for (String name : values.keySet()) {
      INDArray value = values.get(name);
      assertThat(gradients.get(name).shape()).isEqualTo(value.shape());
      for (int round = 0; round < 2; round++) {
        INDArray direction = randomLike(random, value);
        double difference = 0;
        for (int sign : new int[] {1, -1}) {
          graph.getArrForVarName(name).assign(value.add(direction.mul(sign * STEP)));
          difference += sign * graph.outputSingle(Map.of(), "loss").getDouble(0);
        }
        double slope =
            Nd4j.createFromArray(valuesOf(gradients.get(name).mul(direction)))
                .sumNumber()
                .doubleValue();
        assertThat(slope)
            .as(name)
            .isCloseTo(difference / (2 * STEP), within(1e-6 * (1 + Math.abs(slope))));
      }
      graph.getArrForVarName(name).assign(value);
    }
  }

  private static INDArray randomLike(Random random, INDArray x) {
    return Nd4j.createFromArray(random.doubles(x.length(), -1, 1).toArray()).reshape(x.shape());
  }

  private static SameDiff reloaded(SameDiff graph) {
    try {
      return SameDiff.fromFlatBuffers(graph.asFlatBuffers(true));
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
