package dev.batchgemm.kernels.internal.factor.cpu;

import dev.batchgemm.kernels.MatrixStatus;
import java.util.Arrays;

/** The {@link HostBody}s of {@code quotients.h}. */
final class HostQuotients {
  private HostQuotients() {}

  static MatrixStatus ofGaps(double[] x, double[] y, double[] w, double[] d, double[] result) {
    int n = w.length;
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        double p = x[i + j * n] - x[j + i * n];
        double q = y[i + j * n] - y[j + i * n];
        result[i + j * n] =
            i == j ? d[i] : quotient(p + q, w[j] - w[i]) + quotient(p - q, w[j] + w[i]);
      }
    }
    return MatrixStatus.GOOD;
  }

  static MatrixStatus ofColumns(double[] x, double[] w, double[] result) {
    Arrays.setAll(result, at -> quotient(x[at], w[at / (x.length / w.length)]));
    return MatrixStatus.GOOD;
  }

  private static double quotient(double x, double y) {
    return x == 0 ? 0 : x / y;
  }
}
