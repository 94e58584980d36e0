package dev.batchgemm.benchmarks.factor;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.ops.BatchGemm;
import dev.batchgemm.ops.BatchLinalg;
import dev.batchgemm.ops.Outputs;
import dev.batchgemm.ops.internal.arrays.Views;
import java.util.Random;
import org.apache.commons.lang3.Validate;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.ops.transforms.Transforms;

/**
 * The operands of one race.
 *
 * @param work what is computed
 * @param a well-conditioned matrices: positive definite, or with their rows shuffled
 * @param b one right-hand side for each
 * @param x the result
 */
record Systems(Work work, INDArray a, INDArray b, INDArray x) {
  /** A prime, and more pivots than a branch predictor learns. */
  private static final int PERIOD = 4093;

  private static final int CHECKED = 3;

  /** The peers' C++ has these in the same order. */
  enum Work {
    SOLVE,
    INVERSE,
    CHOLESKY
  }

  static Systems of(Work work, Point at, int batch) {
    int n = at.size();
    INDArray a = at.array('m', batch, n, n);
    int period = Math.min(batch, PERIOD);
    INDArray first = matrices(n, period, work == Work.CHOLESKY).castTo(a.dataType());
    long bytes = (long) n * n * at.type().bytes();
    for (int p = 0; p < batch; p += period) {
      Pointer to = new BytePointer(a.data().addressPointer()).position(p * bytes);
      Pointer.memcpy(to, first.data().addressPointer(), Math.min(period, batch - p) * bytes);
    }
    INDArray x = at.array('x', batch, n, work == Work.SOLVE ? 1 : n);
    return new Systems(work, a, at.array('b', batch, n, 1), x);
  }

  int size() {
    return (int) a.size(1);
  }

  int batch() {
    return (int) a.size(0);
  }

  boolean isDouble() {
    return a.dataType() == DataType.DOUBLE;
  }

  Contender ours() {
    Runnable call =
        switch (work) {
          case SOLVE -> () -> BatchLinalg.solve(a, b, Outputs.into(x));
          case INVERSE -> () -> BatchLinalg.inverse(a, Outputs.into(x));
          case CHOLESKY -> () -> BatchLinalg.cholesky(a, Outputs.into(x));
        };
    return checked(Contender.of(Column.OURS, call));
  }

  /** Returns a contender whose last results are checked by their residuals. */
  Contender checked(Contender contender) {
    return contender.checkedBy(
        once -> {
          last(x).assign(0);
          once.run();
          double residual = Transforms.abs(residual()).maxNumber().doubleValue();
          boolean small = residual < (isDouble() ? 1e-12 : 1e-4);
          Validate.validState(small, "%s leaves a residual of %s", contender.name(), residual);
        });
  }

  private INDArray residual() {
    if (work == Work.CHOLESKY) {
      INDArray l = last(x).dup();
      // MKL leaves the other triangle as it was.
      for (int i = 0; i < l.length(); i++) {
        l.data().put(i, i % size() > i / size() % size() ? 0 : l.data().getDouble(i));
      }
      return BatchGemm.batchMmul(l, l.permute(0, 2, 1)).subi(last(a));
    }
    INDArray product = BatchGemm.batchMmul(last(a), last(x));
    return product.subi(work == Work.SOLVE ? last(b) : Nd4j.eye(size()).castTo(a.dataType()));
  }

  private INDArray last(INDArray array) {
    return Views.range(array, 0, Math.max(0, batch() - CHECKED), batch());
  }

  /** The determinants are near 1, which stock ND4J asks for. */
  private static INDArray matrices(int n, int count, boolean symmetric) {
    Random random = new Random(n);
    double[] all = new double[count * n * n];
    int[] rows = new int[n];
    for (int start = 0; start < all.length; start += n * n) {
      for (int i = 0; i < n; i++) {
        int other = symmetric ? i : random.nextInt(i + 1);
        rows[i] = rows[other];
        rows[other] = i;
      }
      for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) {
          double entry = (i == j ? 1 : 0) + random.nextDouble(-0.5, 0.5) / n;
          all[start + rows[i] * n + j] = symmetric && j < i ? all[start + j * n + i] : entry;
        }
      }
    }
    return Nd4j.createFromArray(all);
  }
}
