package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Pool;
import dev.batchgemm.kernels.Op;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.nd4j.linalg.api.buffer.DataBuffer;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * How the operands of a product lie in memory. A word lists an operand's axes from the slowest to
 * the fastest: p, q and s are batch axes, r the rows and c the columns. So {@code prc} is row-major
 * and {@code crp} is order f. A capital is an axis of size 1, along which the operand is shared.
 *
 * @param a the word of A
 * @param b that of B
 * @param c that of C
 * @param q the size of axis q; p takes the rest of the batch
 * @param s the size of axis s
 * @param rowPadding unused entries after each row, which make {@code lda} larger than a row
 * @param matrixPadding unused entries after each matrix, which make {@code lda2} larger
 */
record Layout(String a, String b, String c, int q, int s, int rowPadding, int matrixPadding) {
  static final Layout DENSE = of("prc", "prc", "prc");
  static final Layout SHARED_A = of("Prc", "prc", "prc");
  static final Layout SHARED_B = of("prc", "Prc", "prc");

  /** As attention's heads are, which axis q counts. */
  static final Layout HEADS = of("prqc", "prqc", "prqc");

  /** Gaps of lengths that align nothing. */
  static final Layout PADDED_ROWS = new Layout("prc", "prc", "prc", 1, 1, 3, 0);

  static final Layout PADDED_MATRICES = new Layout("prc", "prc", "prc", 1, 1, 0, 5);

  private static final String AXES = "pqsrc";

  static Layout of(String a, String b, String c) {
    return new Layout(a, b, c, 1, 1, 0, 0);
  }

  Layout withAxes(int newQ, int newS) {
    return new Layout(a, b, c, newQ, newS, rowPadding, matrixPadding);
  }

  /** Returns an operand, with its axes in the order p, q, s, r, c and then a complex number's. */
  INDArray array(Product product, char operand, Op op, int rows, int columns) {
    String word = operand == 'a' ? a : operand == 'b' ? b : c;
    boolean plain = op == Op.N;
    long[] sizes = {
      product.batch() / (q * s), q, s, plain ? rows : columns, plain ? columns : rows
    };
    int parts = product.type().isComplex() ? 2 : 1;
    int rank = word.length() + parts - 1;
    long[] shape = new long[rank];
    long[] strides = new long[rank];
    shape[rank - 1] = parts;
    strides[rank - 1] = 1;
    long length = parts;
    for (int i = word.length() - 1; i >= 0; i--) {
      char axis = word.charAt(i);
      shape[i] = Character.isUpperCase(axis) ? 1 : sizes[AXES.indexOf(axis)];
      strides[i] = length;
      int gap = axis == 'c' ? rowPadding : axis == 'r' ? matrixPadding : 0;
      length = length * shape[i] + (long) gap * parts;
    }
    DataBuffer buffer = Pool.take(Point.dataType(product.type()), operand, length);
    long elementStride = rowPadding + matrixPadding == 0 ? 1 : 0;
    INDArray stored = Nd4j.create(buffer, shape, strides, 0, elementStride, 'c');
    IntStream named = AXES.chars().map(word.toLowerCase(Locale.ROOT)::indexOf).filter(i -> i >= 0);
    int[] axes = IntStream.concat(named, IntStream.range(word.length(), rank)).toArray();
    return Arrays.equals(axes, MathArrays.natural(rank)) ? stored : stored.permute(axes);
  }

  @Override
  public String toString() {
    String inner = (q > 1 ? ", q = " + q : "") + (s > 1 ? ", s = " + s : "");
    String gaps = rowPadding > 0 ? ", lda" : matrixPadding > 0 ? ", lda2" : "";
    return String.join(" ", a, b, c) + inner + gaps;
  }
}
