package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.conformance.NumPyTest.View;
import dev.batchgemm.ops.BatchGemm;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.shade.jackson.databind.ObjectMapper;

/** Seeded random equations on views, good and bad, with NumPy's einsum as the judge. */
@Tag("numpy")
class NumPyEinsumTest {
  private static final long SEED = Long.getLong("numpy.seed", 1);
  private static final int COUNT = Integer.getInteger("numpy.count", 2000);
  private static final List<Case> CASES = new ArrayList<>();

  /** One line of einsum_cases.py. */
  static final class Case {
    public String type;
    public String equation;
    public List<View> operands;
    public String refusal;
    public long[] shape;
    public double[] values;

    /** The contraction of the absolute values, which bounds the rounding error. */
    public double[] scale;

    INDArray compute() {
      NumPyTest.Case typed = new NumPyTest.Case();
      typed.type = type;
      return BatchGemm.einsum(
          equation,
          operands.stream().map(x -> typed.array(x, typed.buffer(x))).toArray(INDArray[]::new));
    }

    /** Half is summed in float, and rounded once: to 11 bits, or to its smallest step. */
    double tolerance(int i) {
      double summing = scale[i] * (type.equals("float64") ? 0x1p-44 : 0x1p-18);
      return summing + (type.equals("float16") ? Math.abs(values[i]) * 0x1p-11 + 0x1p-25 : 0);
    }

    @Override
    public String toString() {
      return "%s: \"%s\" on %s".formatted(type, equation, operands);
    }
  }

  @BeforeAll
  static void askNumPy() throws Exception {
    String python = System.getProperty("numpy.python", "/usr/bin/python3");
    String lines =
        new Command(python, "-B", "src/test/python/einsum_cases.py", SEED, COUNT).output();
    ObjectMapper json = new ObjectMapper();
    for (String line : lines.lines().toList()) {
      CASES.add(json.readValue(line, Case.class));
    }
  }

  @Test
  void resultsHaveNumPysShapesAndValues() {
    List<Case> accepted = CASES.stream().filter(call -> call.refusal == null).toList();
    assertThat(accepted.size()).isGreaterThan(COUNT / 2);
    for (Case call : accepted) {
      INDArray result = call.compute();
      assertThat(result.shape()).as("%s", call).isEqualTo(call.shape);
      double[] found = result.isEmpty() ? new double[0] : result.data().asDouble();
      for (int i = 0; i < call.values.length; i++) {
        assertThat(found[i]).as("%s", call).isCloseTo(call.values[i], within(call.tolerance(i)));
      }
    }
  }

  @Test
  void whatNumPyRefusesIsRefused() {
    List<Case> refused = CASES.stream().filter(call -> call.refusal != null).toList();
    assertThat(refused.size()).isGreaterThan(COUNT / 10);
    for (Case call : refused) {
      assertThatIllegalArgumentException()
          .as("%s; NumPy: %s", call, call.refusal)
          .isThrownBy(call::compute)
          .withMessageContaining("expected");
    }
  }
}
