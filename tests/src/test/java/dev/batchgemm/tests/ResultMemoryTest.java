package dev.batchgemm.tests;

import static dev.batchgemm.ops.BatchGemm.batchMmul;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import org.apache.commons.lang3.SerializationUtils;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerScope;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.serde.binary.BinarySerde;

/** Results that are large enough to get memory of ours. */
class ResultMemoryTest {
  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "DOUBLE", "HALF", "BFLOAT16"})
  void aResultIsAnArrayLikeAnyOther(DataType type) throws Exception {
    INDArray c = filled(type, 3, 4);
    INDArray expected = Nd4j.ones(type, c.shape()).muli(3);
    assertThat(c.data().address() % 64).isZero();
    assertThat(c.isView()).isFalse();
    assertThat(c).isEqualTo(expected);
    assertThat(c.dup()).isEqualTo(expected);
    assertThat(SerializationUtils.clone(c)).isEqualTo(expected);
    assertThat(Nd4j.fromByteArray(Nd4j.toByteArray(c))).isEqualTo(expected);
    assertThat(BinarySerde.toByteBuffer(c)).isEqualTo(BinarySerde.toByteBuffer(expected));
    c.slice(1).addi(1);
    c.putScalar(new long[] {3, 31, 31}, 9);
    assertThat(
            new double[] {c.getDouble(0, 0, 0), c.getDouble(1, 5, 5), c.maxNumber().doubleValue()})
        .containsExactly(3, 4, 9);
  }

  @Test
  void aViewOutlivesItsParent() {
    INDArray view = filled(FLOAT, 3, 3000).slice(2999).transpose();
    INDArray reshaped = filled(FLOAT, 4, 3000).reshape(-1);
    for (int round = 0; round < 3; round++) {
      System.gc();
      // Would take the place of memory that had been freed.
      filled(FLOAT, 7, 3000);
    }
    assertThat(valuesOf(view)).containsOnly(3);
    assertThat(reshaped.eq(4).all()).isTrue();
  }

  @Test
  void aResultOutlivesAPointerScope() {
    INDArray c;
    PointerScope scope = new PointerScope();
    try (scope) {
      c = filled(FLOAT, 3, 10_000);
    }
    assertThat(c.getDouble(9999, 31, 31)).isEqualTo(3);
  }

  @Test
  void closingFreesAtOnceAndOnlyOnce() {
    INDArray c = filled(FLOAT, 3, 25_000);
    INDArray view = c.slice(7);
    long before = Pointer.physicalBytes();
    c.close();
    assertThat(before - Pointer.physicalBytes()).isGreaterThan(80 << 20);
    c.close();
    assertThatIllegalStateException().isThrownBy(() -> batchMmul(view, view));
  }

  @Test
  void aClosedResultsMemoryServesTheNextAndThenGoesBackToTheSystem() throws Exception {
    // Outlasts the spares of other tests.
    Thread.sleep(700);
    INDArray first = filled(FLOAT, 3, 12_000);
    long address = first.data().address();
    first.close();
    INDArray second = filled(FLOAT, 5, 11_000);
    assertThat(second.data().address()).isEqualTo(address);
    assertThat(second.data().length()).isEqualTo(second.length());
    assertThat(second.eq(5).all()).isTrue();
    long freed = Pointer.physicalBytes() - (30 << 20);
    second.close();
    for (int wait = 0; wait < 600 && Pointer.physicalBytes() > freed; wait++) {
      Thread.sleep(100);
    }
    assertThat(Pointer.physicalBytes()).isLessThanOrEqualTo(freed);
  }

  /** Returns so many matrices of 32 by 32. */
  private static INDArray filled(DataType type, double value, long batch) {
    return batchMmul(Nd4j.ones(type, batch, 32, 1), Nd4j.ones(type, 1, 32).muli(value));
  }
}
