package dev.batchgemm.tests;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatRuntimeException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT16;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.nd4j.autodiff.samediff.SDVariable;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.imports.converters.DifferentialFunctionClassHolder;
import org.nd4j.linalg.api.blas.params.MMulTranspose;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.memory.MemoryWorkspace;
import org.nd4j.linalg.api.memory.conf.WorkspaceConfiguration;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.api.ops.impl.reduce.MmulBp;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.indexing.NDArrayIndex;

/** Stock products of two matrices with one small side, against ND4J with the switch off. */
class NarrowProductTest {
  private static final OpDispatcher OURS =
      ((OpDispatcher.Owner) Nd4j.getExecutioner()).dispatcher();

  /** Enough rows for a result that the array factory looks at. */
  private static final int TALL = 40_000;

  @BeforeEach
  void needKernels() {
    assumeTrue(OURS.accelerates());
  }

  // SameDiff picks its op classes once, and is to do so while the switch is on.
  @BeforeAll
  static void startSameDiff() {
    DifferentialFunctionClassHolder.getInstance();
  }

  @AfterEach
  void restoreTheSwitch() {
    System.clearProperty(Acceleration.SWITCH);
  }

  @Test
  void onlyLongProductsWithASmallSideAreTaken() {
    assertThat(isTaken(TALL, 3, 3)).isTrue();
    assertThat(isTaken(3, TALL, 3)).isTrue();
    assertThat(isTaken(64, 10, 512)).isTrue();
    assertThat(isTaken(TALL, 16, 4)).isTrue();
    Mmul manyLongRuns = new Mmul(Nd4j.ones(FLOAT, 16, 4), Nd4j.ones(FLOAT, 4, TALL));
    assertThat(OURS.exec(manyLongRuns, null)).isNull();
    assertThat(isTaken(8, 8, 8)).isFalse();
    assertThat(isTaken(2048, 4, 1024)).isFalse();
    assertThat(isTaken(512, 64, 64)).isFalse();
    System.setProperty(Acceleration.SWITCH, "false");
    assertThat(isTaken(TALL, 3, 3)).isFalse();
  }

  @Test
  void callsThatNd4jRefusesOrAdaptsStayWithIt() {
    INDArray a = Nd4j.ones(FLOAT, TALL, 3);
    INDArray b = Nd4j.ones(FLOAT, 3, 3);
    assertThat(
            List.of(
                new Mmul(a, Nd4j.ones(FLOAT, 4, 3)),
                new Mmul(a, Nd4j.ones(FLOAT, 3), Nd4j.create(FLOAT, TALL, 1), null),
                new Mmul(a, b, Nd4j.create(DOUBLE, TALL, 3), null),
                new Mmul(a, b, Nd4j.create(FLOAT, 3, TALL), null)))
        .allSatisfy(op -> assertThat(OURS.exec(op, null)).isNull());
  }

  @Test
  void everyStockCallGivesWhatNd4jGives() {
    List<BinaryOperator<INDArray>> calls =
        List.of(
            INDArray::mmul,
            (a, b) -> a.mmul(b, 'c'),
            (a, b) -> a.mmul(b, 'f'),
            (a, b) -> a.mmul(b, a.like()),
            (a, b) ->
                a.mmul(
                    b,
                    Nd4j.create(a.dataType(), TALL, 5)
                        .get(NDArrayIndex.all(), NDArrayIndex.interval(1, 4))),
            (a, b) -> a.dup().mmuli(b),
            (a, b) -> a.mmul(b.getColumn(1)),
            (a, b) -> a.mmul(b.getColumn(1, true)),
            (a, b) -> b.mmul(a, new MMulTranspose(false, true, true)),
            (a, b) -> Nd4j.gemm(a, b, false, true),
            (a, b) -> Nd4j.gemm(a, b, a.dup(a.ordering()), false, false, 2, -1),
            (a, b) -> Nd4j.matmul(a, b, false, false, true),
            (a, b) -> Nd4j.exec(new MmulBp(a, b, a, a.like(), b.like(), null))[0]);
    for (int round = 0; round < 4; round++) {
      DataType type = List.of(FLOAT, DOUBLE, FLOAT16, FLOAT).get(round);
      INDArray a = digits(type, TALL, 3).dup(round % 2 == 0 ? 'c' : 'f');
      INDArray b = digits(type, 3, 3).dup(round < 2 ? 'c' : 'f');
      calls.forEach(call -> agrees(() -> call.apply(a, b), "call " + calls.indexOf(call)));
    }
  }

  @Test
  void aNarrowResultIsRightWhereNd4jKeepsTheProduct() {
    INDArray a = digits(DOUBLE, 5000, 20);
    for (INDArray b : List.of(digits(DOUBLE, 20, 3), digits(DOUBLE, 20, 1))) {
      assertThat(OURS.exec(new Mmul(a, b), null)).isNull();
      // Leaves NaNs in the memory that the result is likely to get.
      ActiveBackend.platform()
          .allocate(DOUBLE, new long[] {5000, b.columns()}, 'c')
          .assign(Double.NaN)
          .close();
      agrees(() -> a.mmul(b), b.columns() + " columns");
    }
  }

  @Test
  void aNarrowLayerHasNd4jsGradients() {
    for (String variable : List.of("x", "w")) {
      agrees(
          () -> {
            SameDiff graph = SameDiff.create();
            SDVariable x = graph.var("x", digits(FLOAT, 64, 512));
            SDVariable y =
                graph.mmul(x, graph.var("w", digits(FLOAT, 10, 512)), false, true, false);
            y.mul(graph.constant(digits(FLOAT, 64, 10))).sum().markAsLoss();
            return graph.calculateGradients(Map.of(), variable).get(variable);
          },
          variable);
    }
  }

  @Test
  void mmulWritesStraightIntoItsResultWithNoTemporary() {
    INDArray a = digits(FLOAT, TALL, 4);
    INDArray b = digits(FLOAT, 4, 4);
    long bytes = a.length() * Float.BYTES;
    WorkspaceConfiguration room = WorkspaceConfiguration.builder().initialSize(4 * bytes).build();
    try (MemoryWorkspace workspace =
        Nd4j.getWorkspaceManager().getAndActivateWorkspace(room, "tall")) {
      assertThat(a.mmul(b).data().getParentWorkspace()).isSameAs(workspace);
      assertThat(workspace.getCurrentOffset()).isBetween(bytes, bytes + 1024);
    }
  }

  /** Each of these calls ends without asking for a temporary. */
  @Test
  void aLaterProductNeverWritesIntoAnEarlierResult() {
    INDArray column = Nd4j.ones(FLOAT, TALL, 1);
    INDArray a = Nd4j.ones(FLOAT, TALL, 3);
    INDArray b = Nd4j.ones(FLOAT, 3, 1);
    for (INDArray factor : List.of(Nd4j.ones(FLOAT, 1, 1), b)) {
      INDArray earlier = factor.length() == 1 ? column.mmul(factor) : a.mmul(b.div(3), 'f');
      assertThat(valuesOf(a.mmul(b, Nd4j.create(FLOAT, TALL, 1)))).containsOnly(3);
      assertThatRuntimeException().isThrownBy(() -> column.mmul(b));
      assertThat(valuesOf(a.mmul(b))).containsOnly(3);
      assertThat(valuesOf(earlier)).containsOnly(1);
    }
  }

  private static boolean isTaken(long m, long n, long k) {
    INDArray a = Nd4j.ones(FLOAT, m, k);
    INDArray b = Nd4j.ones(FLOAT, k, n);
    MmulBp gradient = new MmulBp(a, b, Nd4j.ones(FLOAT, m, n), a.like(), b.like(), null);
    boolean taken = OURS.exec(new Mmul(a, b), null) != null;
    assertThat(OURS.exec(gradient, null) != null).as("its gradient").isEqualTo(taken);
    return taken;
  }

  private static void agrees(Supplier<INDArray> call, String what) {
    System.setProperty(Acceleration.SWITCH, "false");
    INDArray expected = call.get();
    System.clearProperty(Acceleration.SWITCH);
    INDArray actual = call.get();
    assertThat(actual.dataType()).as(what).isEqualTo(expected.dataType());
    assertThat(actual.shapeInfoToString()).as(what).isEqualTo(expected.shapeInfoToString());
    assertThat(actual.isView()).as(what).isEqualTo(expected.isView());
    assertThat(actual.equalsWithEps(expected, 1e-9)).as(what).isTrue();
  }

  /** Small integers, whose products are exact in every type. */
  private static INDArray digits(DataType type, int rows, int columns) {
    int[] values = new Random(rows).ints((long) rows * columns, -4, 5).toArray();
    return Nd4j.createFromArray(values).castTo(type).reshape(rows, columns);
  }
}
