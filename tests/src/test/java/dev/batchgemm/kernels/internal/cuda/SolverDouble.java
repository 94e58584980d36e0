package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.factor.cuda.CublasSolver;
import java.nio.DoubleBuffer;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.LongPointer;

/** A test double of cuBLAS's batched solvers, for a GPU whose memory is the host's. */
final class SolverDouble {
  private SolverDouble() {}

  static void run(CublasSolver call) {
    if (call instanceof CublasSolver.Getrf x) {
      for (int p = 0; p < x.batch(); p++) {
        int info = factor(x.n(), matrix(x.a(), p, x.n(), x.n()), x.pivots() + 4L * p * x.n());
        HostMemory.writeInt(x.info() + 4L * p, info);
      }
    } else if (call instanceof CublasSolver.Getrs x) {
      for (int p = 0; p < x.batch(); p++) {
        DoubleBuffer b = matrix(x.b(), p, x.n(), x.columns());
        solve(x.n(), matrix(x.a(), p, x.n(), x.n()), x.pivots() + 4L * p * x.n(), b);
      }
    } else if (call instanceof CublasSolver.Getri x) {
      for (int p = 0; p < x.batch(); p++) {
        DoubleBuffer c = matrix(x.c(), p, x.n(), x.n());
        for (int at = 0; at < c.limit(); at++) {
          c.put(at, at % (x.n() + 1) == 0 ? 1 : 0);
        }
        solve(x.n(), matrix(x.a(), p, x.n(), x.n()), x.pivots() + 4L * p * x.n(), c);
        HostMemory.writeInt(x.info() + 4L * p, -1); // Nothing may rely on it.
      }
    } else if (call instanceof CublasSolver.Trsm x) {
      for (int p = 0; p < x.batch(); p++) {
        DoubleBuffer b = matrix(x.b(), p, x.n(), x.columns());
        substitute(x.n(), matrix(x.a(), p, x.n(), x.n()), x.upper(), x.transposed(), x.unit(), b);
      }
    }
  }

  private static DoubleBuffer matrix(long list, int p, int rows, int columns) {
    long address = new LongPointer(HostMemory.pointer(list)).get(p);
    return new DoublePointer(HostMemory.pointer(address))
        .capacity((long) rows * columns)
        .asBuffer();
  }

  private static int factor(int n, DoubleBuffer a, long pivots) {
    int info = 0;
    for (int k = 0; k < n; k++) {
      int best = k;
      for (int i = k; i < n; i++) {
        best = Math.abs(a.get(i + k * n)) > Math.abs(a.get(best + k * n)) ? i : best;
      }
      HostMemory.writeInt(pivots + 4L * k, best + 1);
      exchange(n, a, k, best);
      double pivot = a.get(k + k * n);
      info = info == 0 && pivot == 0 ? k + 1 : info;
      for (int i = k + 1; pivot != 0 && i < n; i++) {
        double ratio = a.get(i + k * n) / pivot;
        a.put(i + k * n, ratio);
        for (int j = k + 1; j < n; j++) {
          a.put(i + j * n, a.get(i + j * n) - ratio * a.get(k + j * n));
        }
      }
    }
    return info;
  }

  private static void solve(int n, DoubleBuffer lu, long pivots, DoubleBuffer b) {
    for (int k = 0; k < n; k++) {
      exchange(n, b, k, HostMemory.readInt(pivots + 4L * k) - 1);
    }
    substitute(n, lu, false, false, true, b);
    substitute(n, lu, true, false, false, b);
  }

  private static void exchange(int n, DoubleBuffer a, int row, int other) {
    for (int column = 0; column < a.limit(); column += n) {
      double entry = a.get(column + row);
      a.put(column + row, a.get(column + other)).put(column + other, entry);
    }
  }

  /** Multiplies by the diagonal's reciprocals, as a library may. */
  private static void substitute(
      int n, DoubleBuffer t, boolean upper, boolean transposed, boolean unit, DoubleBuffer b) {
    boolean upwards = upper != transposed;
    for (int column = 0; column < b.limit(); column += n) {
      for (int step = 0; step < n; step++) {
        int i = upwards ? n - 1 - step : step;
        double sum = b.get(column + i);
        for (int k = upwards ? i + 1 : 0; k < (upwards ? n : i); k++) {
          sum -= t.get(transposed ? k + i * n : i + k * n) * b.get(column + k);
        }
        b.put(column + i, unit ? sum : sum * (1 / t.get(i + i * n)));
      }
    }
  }
}
