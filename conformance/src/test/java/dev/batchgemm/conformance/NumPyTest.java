package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.GemmOptions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.iter.NdIndexIterator;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.shade.jackson.databind.ObjectMapper;

/** Seeded random shapes, vectors, views and broadcasts, with NumPy's matmul as the judge. */
@Tag("numpy")
class NumPyTest {
  private static final long SEED = Long.getLong("numpy.seed", 1);
  private static final int COUNT = 3000;
  private static final List<Case> CASES = new ArrayList<>();

  /** A NumPy view; strides and offset count entries. */
  static final class View {
    public double[] buffer;
    public long[] shape;
    public long[] strides;
    public long offset;

    @Override
    public String toString() {
      return Arrays.toString(shape) + " by " + Arrays.toString(strides) + " from " + offset;
    }
  }

  /** One line of numpy_cases.py. */
  static final class Case {
    public String type;
    public View a;
    public View b;
    public View c;
    public String refusal;
    public double[] values;
    public long[] shape;
    public long[] productShape;

    /** NumPy repeats the product to fill a larger output; we refuse an output of another shape. */
    boolean broadcastsIntoOutput() {
      return refusal == null && !Arrays.equals(shape, productShape);
    }

    boolean isComplex() {
      return type.startsWith("complex");
    }

    DataType dataType() {
      return switch (type) {
        case "float16" -> DataType.HALF;
        case "float32", "complex64" -> DataType.FLOAT;
        default -> DataType.DOUBLE;
      };
    }

    /** Appends the axis that holds the parts of a complex number. */
    long[] withParts(long[] axes, long last) {
      return isComplex()
          ? LongStream.concat(LongStream.of(axes), LongStream.of(last)).toArray()
          : axes;
    }

    DataBuffer buffer(View view) {
      return Nd4j.createFromArray(view.buffer).castTo(dataType()).data();
    }

    INDArray array(View view, DataBuffer buffer) {
      long[] axes = withParts(view.shape, 2);
      if (LongStream.of(axes).anyMatch(size -> size == 0)) {
        return Nd4j.create(dataType(), axes);
      }
      int parts = isComplex() ? 2 : 1;
      long[] strides = withParts(LongStream.of(view.strides).map(s -> s * parts).toArray(), 1);
      return Nd4j.create(buffer, axes, strides, view.offset * parts, 0, 'c');
    }

    INDArray multiply(DataBuffer output) {
      GemmOptions options = isComplex() ? GemmOptions.DEFAULT.complex() : GemmOptions.DEFAULT;
      INDArray left = array(a, buffer(a));
      INDArray right = array(b, buffer(b));
      return c == null
          ? BatchGemm.batchMmul(left, right, options)
          : BatchGemm.batchMmul(left, right, array(c, output), options);
    }

    @Override
    public String toString() {
      return "%s: %s times %s into %s".formatted(type, a, b, c);
    }
  }

  @BeforeAll
  static void askNumPy() throws Exception {
    String python = System.getProperty("numpy.python", "/usr/bin/python3");
    String lines = new Command(python, "src/test/python/numpy_cases.py", SEED, COUNT).output();
    ObjectMapper json = new ObjectMapper();
    for (String line : lines.lines().toList()) {
      CASES.add(json.readValue(line, Case.class));
    }
  }

  @Test
  void newResultsHaveNumPysShapesAndValues() {
    for (Case call : cases(call -> call.refusal == null && call.c == null, COUNT / 4)) {
      INDArray result = call.multiply(null);

      assertThat(result.shape()).as("%s", call).isEqualTo(call.withParts(call.shape, 2));
      assertThat(result.dataType()).as("%s", call).isEqualTo(call.dataType());
      NdIndexIterator index = new NdIndexIterator('c', result.shape());
      double[] found = new double[call.values.length];
      Arrays.setAll(
          found, i -> result.rank() == 0 ? result.getDouble(0) : result.getDouble(index.next()));
      assertAgrees(call, found);
    }
  }

  @Test
  void vectorsAreAmongTheCasesOnEitherSideAndOnBoth() {
    Predicate<Case> left = call -> call.refusal == null && call.a.shape.length == 1;
    Predicate<Case> right = call -> call.refusal == null && call.b.shape.length == 1;
    cases(left.and(right.negate()), COUNT / 20);
    cases(right.and(left.negate()), COUNT / 20);
    cases(left.and(right), COUNT / 200);
  }

  @Test
  void outputViewsChangeTheirBuffersAsNumPysDo() {
    Predicate<Case> accepted = call -> call.refusal == null && !call.broadcastsIntoOutput();
    for (Case call : cases(accepted.and(call -> call.c != null), COUNT / 4)) {
      DataBuffer output = call.buffer(call.c);
      call.multiply(output);
      assertAgrees(call, output.asDouble());
    }
  }

  @Test
  void whatNumPyRefusesIsRefusedWithNothingWritten() {
    cases(call -> call.refusal != null, COUNT / 20).forEach(NumPyTest::assertRefused);
  }

  @Test
  void unlikeNumPyAnOutputIsNotBroadcastInto() {
    cases(Case::broadcastsIntoOutput, 1).forEach(NumPyTest::assertRefused);
  }

  private static List<Case> cases(Predicate<Case> kind, int atLeast) {
    List<Case> chosen = CASES.stream().filter(kind).toList();
    assertThat(chosen.size()).as("the cases of this kind").isGreaterThanOrEqualTo(atLeast);
    return chosen;
  }

  private static void assertRefused(Case call) {
    DataBuffer output = call.c == null ? null : call.buffer(call.c);
    assertThatIllegalArgumentException()
        .as("%s; NumPy: %s", call, call.refusal)
        .isThrownBy(() -> call.multiply(output))
        .withMessageContaining("expected");
    if (output != null) {
      assertThat(output.asDouble()).as("%s", call).isEqualTo(call.c.buffer);
    }
  }

  /**
   * Entries are at most 1 in each part and k at most 21, so a sum stays below 64. Where stride 0
   * repeats a term, its roundings add up to a few last places.
   */
  private static void assertAgrees(Case call, double[] found) {
    double tolerance =
        switch (call.dataType()) {
          case HALF -> 0x1p-8;
          case FLOAT -> 0x1p-18;
          default -> 0x1p-46;
        };
    assertThat(found).as("%s", call).containsExactly(call.values, within(tolerance));
  }
}
