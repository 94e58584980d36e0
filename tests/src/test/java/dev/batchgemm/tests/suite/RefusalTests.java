package dev.batchgemm.tests.suite;

import static dev.batchgemm.ops.GemmOptions.DEFAULT;
import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.HALF;
import static org.nd4j.linalg.api.buffer.DataType.INT32;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.conf.WorkspaceConfiguration;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Bad input gets a message that names the operand, and nothing is written. */
public interface RefusalTests extends OnTarget {
  @Test
  default void shapesThatDoNotFitAreRefused() {
    INDArray c = sevens(2, 2, 2);
    refused(sevens(2, 2, 3), c, c, DEFAULT, "A has shape [2, 2, 3]", "B to have 3 rows");
    refused(sevens(2, 3, 2), c, c, DEFAULT.withOps(Op.T, Op.N), "(transposed)", "3 rows");
    refused(sevens(3, 2, 2), c, c, DEFAULT, "batch sizes 3 and 2");
    refused(sevens(3), c, c, DEFAULT, "A has shape [3]", "B to have 3 rows");
    refused(c, sevens(2), c, DEFAULT, "C has shape [2, 2, 2]", "expected [2, 2]");
    refused(c, Nd4j.scalar(1f), c, DEFAULT, "B has shape []");
    refused(c, Nd4j.empty(FLOAT), c, DEFAULT, "B has shape []");
    refused(c, sevens(2, 2, 3), c, DEFAULT.complex(), "B has shape [2, 2, 3]", "columns, 2]");
  }

  @Test
  default void anOutputOfTheWrongShapeIsRefused() {
    INDArray x = sevens(1, 2, 2);
    for (long[] shape : new long[][] {{1, 3, 1}, {1, 4, 1}, {2, 2}, {2, 2, 2}, {1, 1, 2, 2}}) {
      INDArray c = sevens(shape);
      refused(x, x, c, DEFAULT, "C has shape", "expected [1, 2, 2]");
      assertThat(c.shape()).isEqualTo(shape);
    }
    refused(sevens(3, 2, 2), x, x, DEFAULT, "expected [3, 2, 2]");
  }

  @Test
  default void mixedAndUnsupportedTypesAreRefused() {
    INDArray x = sevens(2, 2, 2);
    refused(x, x.castTo(DOUBLE), x, DEFAULT, "B has type DOUBLE; expected FLOAT");
    refused(x, x, x.castTo(DOUBLE), DEFAULT, "C has type DOUBLE; expected FLOAT");
    refused(x.castTo(INT32), x, x, DEFAULT, "A has type INT");
    refused(x.castTo(HALF), x, x, DEFAULT.complex(), "A has type HALF", "complex");
    refused(x, x, x, DEFAULT.withAlpha(new Scalar(1, 1)), "alpha", "expected a real number");
  }

  @Test
  default void betaWithoutAnOutputIsRefused() {
    INDArray x = sevens(2, 2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> target().multiply(x, x, null, DEFAULT.withBeta(1)))
        .withMessageContaining("there is no C");
  }

  @Test
  default void anOutputThatOverlapsItselfIsRefused() {
    INDArray x = sevens(2, 2, 2);
    for (long[] stride : new long[][] {{0, 2, 1}, {4, 1, 1}, {3, 2, 1}}) {
      refused(x, x, view(x.shape(), stride), DEFAULT, "C has shape", "overlaps itself");
    }
  }

  @Test
  default void stridesThatLeaveTheBufferOrOverflowAreRefused() {
    INDArray x = sevens(2, 2, 2);
    for (long step : new long[] {13, 1L << 40, Long.MAX_VALUE, -4}) {
      INDArray bad = view(x.shape(), step, 2, 1);
      refused(bad, x, x, DEFAULT, "A has shape", "16 elements of its buffer");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> target().multiply(x, x, bad, DEFAULT))
          .withMessageStartingWith("C has shape");
    }
  }

  @Test
  default void aResultWhoseSizeOverflowsIsRefused() {
    INDArray a = view(dims(1L << 31, 1, 2, 2), 0, 0, 2, 1);
    INDArray b = view(dims(1L << 31, 2, 2), 0, 2, 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> target().multiply(a, b))
        .withMessageContaining("expected at most 2^56 elements");
  }

  @Test
  default void aClosedArrayAndItsViewsAreRefused() {
    INDArray closed = Nd4j.ones(FLOAT, 2, 2, 2);
    INDArray view = closed.slice(1);
    closed.close();
    INDArray x = sevens(2, 2, 2);
    assertThatIllegalStateException()
        .isThrownBy(() -> target().multiply(x, view, x, DEFAULT))
        .withMessageStartingWith("B is closed");
    assertThatIllegalStateException()
        .isThrownBy(() -> target().multiply(x, x, closed, DEFAULT))
        .withMessageStartingWith("C is closed");
    assertThat(valuesOf(x)).containsOnly(7);
  }

  @Test
  default void resultsLiveInTheWorkspaceAndAStaleOneIsRefused() {
    MemoryWorkspace workspace =
        Nd4j.getWorkspaceManager()
            .getWorkspaceForCurrentThread(
                WorkspaceConfiguration.builder().initialSize(1 << 20).build(), "suite");
    INDArray b = Nd4j.ones(FLOAT, 1, 1, 1).muli(3);
    INDArray old;
    try (MemoryWorkspace open = workspace.notifyScopeEntered()) {
      old = Nd4j.ones(FLOAT, 1, 1, 1).muli(2);
      assertThat(valuesOf(target().multiply(old, b))).containsExactly(6);
      INDArray large = target().multiply(Nd4j.ones(FLOAT, 20_000, 1, 1), b);
      assertThat(large.data().getParentWorkspace()).isSameAs(open);
    }
    assertThatIllegalStateException().isThrownBy(() -> target().multiply(old, b));
    try (MemoryWorkspace open = workspace.notifyScopeEntered()) {
      assertThat(valuesOf(target().multiply(Nd4j.ones(FLOAT, 1, 1, 1).muli(5), b)))
          .containsExactly(15);
      assertThatIllegalStateException()
          .isThrownBy(() -> target().multiply(old, b))
          .withMessageStartingWith("A was made in workspace " + open.getId());
    }
  }

  private void refused(INDArray a, INDArray b, INDArray c, GemmOptions options, String... words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> target().multiply(a, b, c, options))
        .withMessageContainingAll(words);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> target().explain(a, b, c, options))
        .withMessageContainingAll(words);
    assertThat(c.data().asDouble()).containsOnly(7);
  }

  private static INDArray sevens(long... shape) {
    return Nd4j.ones(FLOAT, shape).muli(7);
  }

  private static INDArray view(long[] shape, long... stride) {
    return Nd4j.create(sevens(16).data(), shape, stride, 0, 0, 'c');
  }
}
