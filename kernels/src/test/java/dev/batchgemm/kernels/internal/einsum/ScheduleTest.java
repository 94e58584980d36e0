package dev.batchgemm.kernels.internal.einsum;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.ElementType.HALF;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Axis;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the planner decides. Nothing runs. */
class ScheduleTest {
  private static final String LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ij,jk,k->i          | 10x10 10x10 10           | 400
          i,ij,jk->k          | 10 10x10 10x10           | 400
          ab,cd,bc->ad        | 2x10 10x10 10x10         | 800
          ai,bj,ck,eijk->eabc | 4x4 4x4 4x4 10x4x4x4     | 15360
          ij,kl->             | 10x10 10x10              | 401
          """)
  void pairsAreOrderedByCost(String equation, String shapes, double flops) {
    assertThat(flops(schedule(FLOAT, equation, shapes))).isEqualTo(flops);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          bij,bjk,blk->bil        | Nx6x6 Nx6x6 Nx6x6
          ...ij,...jk,...kl       | Nx1x3x3 1xNx3x3 NxNx3x3
          eqia,ij,eqjb,eq->eab    | Nx8x6x24 6x6 Nx8x6x24 Nx8
          ai,bj,ck,eijk->eabc     | 5x5 5x5 5x5 Nx5x5x5
          ki,kj,k->ij             | Nx64 Nx64 N
          bki,bkj,bk->bij         | 2xNx8 2xNx8 2xN
          bhqd,bhkd,bhke->bhqe    | 2xNx16x8 2xNx16x8 2xNx16x8
          ij->                    | 3xN
          """)
  void memoryDoesNotGrowWithTheBatch(String equation, String shapes) {
    for (ElementType type : List.of(FLOAT, HALF)) {
      for (String size : List.of("100000", "10000000")) {
        Contraction contraction = contraction(type, equation, shapes.replace("N", size));
        assertThat(Schedule.of(contraction, Budget.CPU).temporaryBytes()).isLessThan(2 << 20);
        assertThat(Schedule.of(contraction, Budget.GPU).temporaryBytes()).isLessThan(65 << 20);
      }
    }
  }

  @Test
  void transpositionsAndDiagonalsAreOnlyStrides() {
    Schedule schedule = schedule(FLOAT, "hbqdd,kbdh->qhkb", "2x3x4x5x5 6x3x5x2");
    assertThat(schedule.temporaryBytes()).isZero();
    assertThat(schedule.stages())
        .singleElement()
        .extracting(Stage::steps)
        .matches(s -> s.size() == 1);
  }

  @Test
  void aSmallOperandIsCopiedIfThatJoinsTheSummedAxes() {
    assertThat(schedule(FLOAT, "mij,ijn->mn", "9999x2x2 2x2x3").temporaryBytes()).isZero();
    List<Stage> stages = schedule(FLOAT, "mij,jin->mn", "9999x2x2 2x2x3").stages();
    assertThat(stages).hasSize(2);
    assertThat(stages.get(1).steps().get(0).nest().axes())
        .extracting(Axis::size)
        .containsExactly(9999L, 3L, 4L);
  }

  @Test
  void aShuffledChainOfFiftyMatricesIsTakenFromItsVector() {
    List<String> terms = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      terms.add(LETTERS.substring(i, i + 2));
    }
    Collections.shuffle(terms, new Random(1));
    Schedule schedule = schedule(FLOAT, String.join(",", terms) + ",a", "9x9 ".repeat(50) + "9");
    assertThat(flops(schedule)).isEqualTo(50 * 2 * 81);
  }

  @Test
  void thousandsOfOperandsNeedLittleMemory() {
    Random random = new Random(2);
    List<String> terms = new ArrayList<>();
    for (int i = 0; i < 3000; i++) {
      terms.add("z" + LETTERS.charAt(random.nextInt(10)) + LETTERS.charAt(random.nextInt(10)));
    }
    Schedule schedule = schedule(FLOAT, String.join(",", terms) + "->z", "99x2x2 ".repeat(3000));
    assertThat(schedule.temporaryBytes()).isLessThan(1 << 20);
  }

  @Test
  void anAbsurdIntermediateIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> schedule(FLOAT, "ab,ac,ad,bc,bd,cd->", "1000000x1000000 ".repeat(6)))
        .withMessageContaining("intermediate");
  }

  @Test
  void schedulesAreKeptWithinABound() {
    Schedule first = schedule(FLOAT, "ij,j", "7x5 5");
    assertThat(schedule(FLOAT, "ij,j", "7x5 5")).isSameAs(first);
    for (int size = 0; size < Schedule.CACHED_OPERANDS / 2; size++) {
      schedule(FLOAT, "i", Integer.toString(size));
    }
    assertThat(schedule(FLOAT, "ij,j", "7x5 5")).isNotSameAs(first).isEqualTo(first);
  }

  private static double flops(Schedule schedule) {
    return schedule.stages().stream()
        .flatMapToDouble(stage -> stage.steps().stream().mapToDouble(stage::flops))
        .sum();
  }

  private static Schedule schedule(ElementType type, String equation, String shapes) {
    return Schedule.of(contraction(type, equation, shapes), Budget.CPU);
  }

  private static Contraction contraction(ElementType type, String equation, String shapes) {
    Subscripts subscripts = EquationTest.subscripts(equation, shapes);
    List<long[]> strides = new ArrayList<>();
    EquationTest.shapes(shapes).forEach(shape -> strides.add(rowMajor(shape)));
    strides.add(rowMajor(subscripts.resultShape()));
    return subscripts.contraction(type, strides);
  }

  private static long[] rowMajor(long[] shape) {
    long[] strides = new long[shape.length];
    long step = 1;
    for (int axis = shape.length - 1; axis >= 0; step *= shape[axis--]) {
      strides[axis] = step;
    }
    return strides;
  }
}
