package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.ops.GemmOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.commons.lang3.Validate;
import org.apache.commons.math3.complex.Complex;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Runs a call and compares a sample of C, its first and last entry included, with plain sums. */
record ResultCheck(Operands operands) implements Consumer<Runnable> {
  private static final int SAMPLES = 8;

  /** Put in C first, so that an earlier contender's result does not pass for this one's. */
  private static final double MARK = 64;

  private record Entry(long matrix, long row, long column) {}

  @Override
  public void accept(Runnable call) {
    Product p = operands.product();
    Random random = new Random(1);
    List<Entry> sample = new ArrayList<>();
    sample.add(new Entry(0, 0, 0));
    sample.add(new Entry(p.batch() - 1, p.m() - 1, p.n() - 1));
    while (sample.size() < SAMPLES) {
      sample.add(
          new Entry(random.nextInt(p.batch()), random.nextInt(p.m()), random.nextInt(p.n())));
    }
    INDArray c = operands.c();
    sample.forEach(entry -> c.data().put(offset(c, entry), MARK));
    List<Complex> expected = sample.stream().map(this::expected).toList();

    call.run();

    double tolerance = (p.k() + 4) * 8 * roundOff(p);
    for (int i = 0; i < sample.size(); i++) {
      Complex found = read(c, Op.N, sample.get(i));
      Complex right = expected.get(i);
      boolean close = found.subtract(right).abs() <= tolerance * Math.max(1, right.abs());
      Validate.validState(close, "%s of %s is %s; expected %s", sample.get(i), p, found, right);
    }
  }

  private static double roundOff(Product product) {
    return switch (product.type()) {
      case DOUBLE, COMPLEX_DOUBLE -> 0x1p-53;
      case FLOAT, COMPLEX_FLOAT -> 0x1p-24;
      case HALF -> 0x1p-15;
      case BFLOAT16 -> 0x1p-12;
    };
  }

  private Complex expected(Entry at) {
    GemmOptions options = operands.product().options();
    Complex sum = Complex.ZERO;
    for (int i = 0; i < operands.product().k(); i++) {
      Complex left = read(operands.a(), options.opA(), new Entry(at.matrix(), at.row(), i));
      Complex right = read(operands.b(), options.opB(), new Entry(at.matrix(), i, at.column()));
      sum = sum.add(left.multiply(right));
    }
    Complex old = options.beta().isZero() ? Complex.ZERO : read(operands.c(), Op.N, at);
    return sum.multiply(complex(options.alpha())).add(old.multiply(complex(options.beta())));
  }

  private Complex read(INDArray array, Op op, Entry at) {
    Entry stored =
        op == Op.N ? at : new Entry(at.matrix(), /* row= */ at.column(), /* column= */ at.row());
    long offset = offset(array, stored);
    double imaginary =
        operands.product().type().isComplex() ? array.data().getDouble(offset + 1) : 0;
    return new Complex(array.data().getDouble(offset), op == Op.C ? -imaginary : imaginary);
  }

  /** Matrices are numbered as C's are in row-major order, and an operand's axes broadcast. */
  private long offset(INDArray array, Entry at) {
    int rowAxis = array.rank() - (operands.product().type().isComplex() ? 3 : 2);
    long[] strides = array.stride();
    long offset = at.row() * strides[rowAxis] + at.column() * strides[rowAxis + 1];
    long rest = at.matrix();
    for (int axis = rowAxis - 1; axis >= 0; axis--) {
      long size = operands.c().size(axis + operands.c().rank() - array.rank());
      offset += rest % size % array.size(axis) * strides[axis];
      rest /= size;
    }
    return offset;
  }

  private static Complex complex(Scalar value) {
    return new Complex(value.real(), value.imaginary());
  }
}
