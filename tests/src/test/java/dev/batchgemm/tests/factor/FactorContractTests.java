package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.ops.LinalgExplanation;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The contract, for every routine in the table. */
public interface FactorContractTests extends FactorTarget.Tests {
  @ParameterizedTest
  @EnumSource
  default void anyViewAndBroadcastGivesEachMatrixTheBitsThatItGetsAlone(FactorRoutine routine) {
    for (int seed = 0; seed < target().cases(); seed++) {
      RandomCall call = new RandomCall(new Random(seed * 1009L + routine.code()), routine);
      try {
        call.check(target());
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("Case " + seed + ": " + call, e);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"HALF", "BFLOAT16"})
  default void narrowTypesAreComputedInFloatAndRoundedOnce(DataType type) {
    Random random = new Random(1);
    INDArray a = Dense.stack(type, List.of(Dense.random(random, 5, 5), Dense.identity(5)));
    INDArray wide = target().run(FactorRoutine.INVERSE, a.castTo(DataType.FLOAT));
    assertThat(valuesOf(target().run(FactorRoutine.INVERSE, a)))
        .isEqualTo(valuesOf(wide.castTo(type)));
  }

  @Test
  default void aResultMayOverlapAnInput() {
    Random random = new Random(2);
    INDArray a = Dense.stack(DataType.FLOAT, List.of(Dense.random(random, 3, 3)));
    INDArray all = Nd4j.createFromArray(random.doubles(9 * 300).toArray()).castTo(DataType.FLOAT);
    INDArray b = all.reshape(300, 3, 3);
    INDArray x = all.reshape(3, 3, 300).permute(2, 1, 0);
    double[] expected = valuesOf(target().run(FactorRoutine.SOLVE, a, b));
    FactorCall call = new FactorCall(Request.of(FactorRoutine.SOLVE), a, b);
    assertThat(call.explain(target().platform(), List.of(x), null).copies())
        .contains("X is copied, as it overlaps an input");
    call.run(target().platform(), List.of(x), null);
    assertThat(valuesOf(x)).isEqualTo(expected);
  }

  @Test
  default void explainNamesTheRouteAndTheSharing() {
    assertThat(explain(16, 1).engine()).isEqualTo(target().smallEngine());
    assertThat(explain(16, 1).reason()).doesNotContain("factors shared");
    assertThat(explain(16, 50).reason()).contains("factors shared");
    assertThat(explain(200, 1).engine()).isIn("lapack", "cublas");
  }

  private LinalgExplanation explain(int n, int sides) {
    INDArray a = Nd4j.create(DataType.FLOAT, n, n);
    INDArray b = Nd4j.create(DataType.FLOAT, sides, n, 1);
    return new FactorCall(Request.of(FactorRoutine.SOLVE), a, b)
        .explain(target().platform(), List.of(), null);
  }
}
