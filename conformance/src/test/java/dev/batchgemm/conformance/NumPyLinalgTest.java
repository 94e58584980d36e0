package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.ops.BatchLinalg;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.shade.jackson.databind.ObjectMapper;

/** The solvers and decompositions against {@code numpy.linalg}, in shapes, values and refusals. */
@Tag("numpy")
class NumPyLinalgTest {
  private static final int COUNT = 1300;

  /** A row-major array. */
  static final class Stored {
    public long[] shape;
    public String[] values;

    double[] numbers() {
      return Arrays.stream(values).mapToDouble(Double::parseDouble).toArray();
    }
  }

  /** One line of numpy_linalg.py. */
  static final class Call {
    public String name;
    public String type;
    public Stored[] inputs;
    public Stored result;
    public String refusal;

    DataType dataType() {
      return type.equals("float32") ? DataType.FLOAT : DataType.DOUBLE;
    }

    INDArray run() {
      return switch (name) {
        case "solve" -> BatchLinalg.solve(input(0), input(1));
        case "inverse" -> BatchLinalg.inverse(input(0));
        case "determinant" -> BatchLinalg.determinant(input(0));
        case "sign" -> BatchLinalg.logDeterminant(input(0)).sign();
        case "logarithm" -> BatchLinalg.logDeterminant(input(0)).logarithm();
        case "eigenvalues" -> BatchLinalg.symmetricEigenvalues(input(0));
        case "singular values" -> BatchLinalg.singularValues(input(0));
        case "q" -> BatchLinalg.qr(input(0)).q();
        case "r" -> BatchLinalg.qr(input(0)).r();
        case "full q" -> BatchLinalg.fullQr(input(0)).q();
        case "full r" -> BatchLinalg.fullQr(input(0)).r();
        case "least squares" -> BatchLinalg.leastSquares(input(0), input(1));
        default -> BatchLinalg.cholesky(input(0));
      };
    }

    private INDArray input(int x) {
      return Nd4j.createFromArray(inputs[x].numbers()).castTo(dataType()).reshape(inputs[x].shape);
    }
  }

  @Test
  void shapesValuesAndRefusalsAreNumPys() throws Exception {
    String python = System.getProperty("numpy.python", "/usr/bin/python3");
    long seed = Long.getLong("numpy.seed", 1);
    String lines = new Command(python, "src/test/python/numpy_linalg.py", seed, COUNT).output();
    ObjectMapper json = new ObjectMapper();
    int refusals = 0;
    for (String line : lines.lines().toList()) {
      Call call = json.readValue(line, Call.class);
      if (call.refusal != null) {
        refusals++;
        boolean isBad = call.refusal.contains("Singular") || call.refusal.contains("positive");
        assertThatThrownBy(call::run, "%s", line)
            .isInstanceOf(isBad ? MatrixException.class : IllegalArgumentException.class);
        continue;
      }
      INDArray actual = call.run();
      double[] expected = call.result.numbers();
      double largest =
          Arrays.stream(expected).map(Math::abs).filter(Double::isFinite).reduce(1, Math::max);
      assertThat(actual.shape()).as("%s", line).isEqualTo(call.result.shape);
      assertThat(actual.dataType()).isEqualTo(call.dataType());
      assertThat(actual.data().asDouble())
          .as("%s", line)
          .containsExactly(
              expected, within(largest * (call.type.equals("float32") ? 1e-5 : 1e-13)));
    }
    assertThat(refusals).isBetween(COUNT / 20, COUNT / 3);
  }
}
