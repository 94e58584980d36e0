package dev.batchgemm.tests.factor;

import static dev.batchgemm.kernels.ElementType.COMPLEX_FLOAT;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.batchgemm.kernels.MatrixException;
import dev.batchgemm.kernels.RawLinalg;
import dev.batchgemm.kernels.RawLinalg.Batch;
import dev.batchgemm.kernels.RawLinalg.Uniform;
import dev.batchgemm.kernels.internal.factor.RawFactor;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.IntPointer;
import org.junit.jupiter.api.Test;

/** The raw interface, on a target whose device can use the host's memory. */
public interface RawLinalgTests extends FactorTarget.Tests {
  @Test
  default void eachRawCallKeepsToItsLeadingDimensions() {
    Batch two = new Batch(FLOAT, 2, 2);
    Uniform a = new Uniform(new FloatPointer(4, 8, -1, 2, 20), 3, 0);
    Uniform b = new Uniform(new FloatPointer(8, 48, 16, 96), 2, 2);
    Uniform x = new Uniform(new FloatPointer(7, 7, 7, 7, 7), 2, 3);
    raw().solve(two, 1, a, b, x);
    expect(x, 1, 2, 7, 2, 4);
    raw().solveTriangular(two, 'u', 'T', 'n', 1, a, b, x);
    expect(x, 2, 2.2f, 7, 4, 4.4f);
    Batch one = new Batch(FLOAT, 2, 1);
    Uniform factors = new Uniform(new FloatPointer(4), 2, 0);
    IntPointer permutation = new IntPointer(2);
    raw().lu(one, a, factors, permutation);
    expect(factors, 8, 0.5f, 20, -8);
    raw().luSolve(two, 1, factors, permutation, b, x);
    expect(x, 1, 2, 7, 2, 4);
    raw().cholesky(one, a, factors);
    raw().choleskySolve(two, 1, factors, b, x);
    expect(x, -14, 8, 7, -28, 16);
    raw().determinant(two, a, x.data());
    raw().logDeterminant(one, a, factors.data(), b.data());
    expect(x, 64, 64, 7, -28, 16);
    expect(factors, 1, 4, 0, 2);
    expect(b, (float) Math.log(64), 48, 16, 96);
  }

  @Test
  default void rawEigenvectorsMayReplaceTheirMatrices() {
    Batch two = new Batch(FLOAT, 2, 2);
    Uniform a = new Uniform(new FloatPointer(2, 1, 7, 7, 2, 5, 0, 7, 7, -1), 3, 5);
    Uniform values = new Uniform(new FloatPointer(4), 2, 2);
    raw().symmetricEigenvalues(two, a, values.data());
    expect(values, 1, 3, -1, 5);
    raw().symmetricEigen(two, a, values.data().zero(), a);
    expect(values, 1, 3, -1, 5);
    float half = (float) Math.sqrt(0.5);
    expectMagnitudes(a, half, half, 7, half, half, 0, 1, 7, 1, 0);
  }

  @Test
  default void rawDecompositionsKeepToRectangularShapes() {
    Batch one = new Batch(FLOAT, 2, 1);
    Uniform a = new Uniform(new FloatPointer(3, 4, 0, 7, 0, 0, 10), 4, 0);
    Uniform left = new Uniform(new FloatPointer(9).zero(), 3, 0);
    Uniform right = new Uniform(new FloatPointer(7, 7, 7, 7, 7, 7), 3, 0);
    Uniform s = new Uniform(new FloatPointer(4), 2, 2);
    raw().singularValues(new Batch(FLOAT, 2, 2), 3, a, s.data());
    expect(s, 10, 5, 10, 5);
    raw().svd(one, 3, a, left, s.data().zero(), right);
    expect(s, 10, 5, 0, 0);
    expectMagnitudes(left, 0, 0, 1, 0.6f, 0.8f, 0, 0, 0, 0);
    expectMagnitudes(right, 0, 1, 7, 1, 0, 7);
    raw().fullSvd(one, 3, a, left, s.data(), right);
    expectMagnitudes(left, 0, 0, 1, 0.6f, 0.8f, 0, 0.8f, 0.6f, 0);
    raw().qr(one, 3, a, left, right);
    expectMagnitudes(right, 5, 0, 7, 0, 10, 7);
    raw().fullQr(one, 3, a, left, right);
    expectMagnitudes(left, 0.6f, 0.8f, 0, 0, 0, 1, 0.8f, 0.6f, 0);
    expectMagnitudes(right, 5, 0, 0, 0, 10, 0);
    Uniform b = new Uniform(new FloatPointer(7, 1, 30), 3, 0);
    raw().leastSquares(one, 3, 1, a, b, s);
    expect(s, 1, 3);
    raw().leastSquares(one, 3, 1, 0.6, a, b, s);
    expect(s, 0, 3);
    refuses("rcond is -1", () -> raw().leastSquares(one, 3, 1, -1, a, b, s));
    refuses("leading dimension is 2", () -> raw().qr(one, 3, a, s, right));
  }

  @Test
  default void aRawResultMayOverlapAnInput() {
    for (int shift : new int[] {0, 1}) {
      int count = 200;
      FloatPointer memory = new FloatPointer(count + 1);
      for (int p = 0; p < count; p++) {
        memory.put(p, p + 1);
      }
      Uniform x = new Uniform(memory.getPointer(shift), 1, 1);
      raw().inverse(new Batch(FLOAT, 1, count), new Uniform(memory, 1, 1), x);
      for (int p = 0; p < count; p++) {
        assertThat(memory.get(p + shift)).isEqualTo(1f / (p + 1));
      }
    }
  }

  @Test
  default void aBadRawMatrixIsMarkedOrNamed() {
    Uniform a = new Uniform(new FloatPointer(4, 0, 2), 1, 1);
    Uniform x = new Uniform(new FloatPointer(3), 1, 1);
    IntPointer status = new IntPointer(9, 9, 9);
    raw().inverse(new Batch(FLOAT, 1, 3, status), a, x);
    assertThatExceptionOfType(MatrixException.class)
        .isThrownBy(() -> raw().inverse(new Batch(FLOAT, 1, 3), a, x))
        .withMessage("The matrix at index [1] is singular");
    expect(x, 0.25f, Float.NaN, 0.5f);
    assertThat(new int[] {status.get(0), status.get(1), status.get(2)}).containsExactly(0, 1, 0);
  }

  @Test
  default void badRawArgumentsAreRefused() {
    FloatPointer data = new FloatPointer(8).zero();
    Uniform a = new Uniform(data, 2, 4);
    Batch two = new Batch(FLOAT, 2, 2);
    refuses("leading dimension is 1", () -> raw().inverse(two, new Uniform(data, 1, 4), a));
    refuses("expected at least 48", () -> raw().inverse(new Batch(FLOAT, 2, 3), a, a));
    refuses("not to overlap", () -> raw().inverse(two, a, new Uniform(data, 2, 3)));
    refuses("2^56", () -> raw().inverse(two, new Uniform(data, 2, 1L << 62), a));
    refuses("not null", () -> raw().determinant(two, a, new FloatPointer()));
    refuses("overlaps the sign", () -> raw().logDeterminant(two, a, data, data));
    refuses("uplo is 'x'", () -> raw().solveTriangular(two, 'x', 'N', 'N', 2, a, a, a));
    refuses("a real one", () -> raw().inverse(new Batch(COMPLEX_FLOAT, 2, 1), a, a));
    refuses("no negative size", () -> raw().solve(two, -1, a, a, a));
  }

  private RawLinalg raw() {
    return new RawFactor(target().platform().device());
  }

  private static void refuses(String message, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(message);
  }

  private static void expectMagnitudes(Uniform x, float... expected) {
    FloatPointer actual = new FloatPointer(x.data());
    for (int i = 0; i < expected.length; i++) {
      assertThat(Math.abs(actual.get(i))).as("entry %d", i).isCloseTo(expected[i], within(1e-5f));
    }
  }

  private static void expect(Uniform x, float... expected) {
    float[] actual = new float[expected.length];
    new FloatPointer(x.data()).get(actual);
    assertThat(actual).containsExactly(expected, within(1e-5f));
  }
}
