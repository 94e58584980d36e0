package dev.batchgemm.examples.kalman;

import java.util.stream.IntStream;

/** The same update as {@link Filters} has, as loops over flat row-major arrays. */
final class PlainFilters {
  private static final int N = 6;
  private static final int M = 3;
  private static final int CHUNK = 256;

  final double[] newState;
  final double[] newCovariance;
  private final double[] x;
  private final double[] p;
  private final double[] h;
  private final double[] r;
  private final double[] z;

  PlainFilters(double[] x, double[] p, double[] h, double[] r, double[] z) {
    this.x = x;
    this.p = p;
    this.h = h;
    this.r = r;
    this.z = z;
    newState = new double[x.length];
    newCovariance = new double[p.length];
  }

  void update() {
    int count = x.length / N;
    IntStream.range(0, (count + CHUNK - 1) / CHUNK)
        .parallel()
        .forEach(
            chunk -> {
              double[] hp = new double[M * N];
              double[] s = new double[M * M];
              double[] gain = new double[M * N];
              for (int f = chunk * CHUNK; f < Math.min(count, (chunk + 1) * CHUNK); f++) {
                project(f, hp, s);
                System.arraycopy(hp, 0, gain, 0, hp.length);
                solve(s, gain);
                correct(f, hp, gain);
              }
            });
  }

  private void project(int f, double[] hp, double[] s) {
    for (int i = 0; i < M; i++) {
      for (int j = 0; j < N; j++) {
        double sum = 0;
        for (int k = 0; k < N; k++) {
          sum += h[(f * M + i) * N + k] * p[(f * N + k) * N + j];
        }
        hp[i * N + j] = sum;
      }
      for (int j = 0; j < M; j++) {
        double sum = r[(f * M + i) * M + j];
        for (int k = 0; k < N; k++) {
          sum += hp[i * N + k] * h[(f * M + j) * N + k];
        }
        s[i * M + j] = sum;
      }
    }
  }

  /** S is positive definite, so it needs no pivots. */
  private static void solve(double[] s, double[] b) {
    for (int k = 0; k < M; k++) {
      double reciprocal = 1 / s[k * M + k];
      for (int j = 0; j < M; j++) {
        s[k * M + j] *= reciprocal;
      }
      for (int j = 0; j < N; j++) {
        b[k * N + j] *= reciprocal;
      }
      for (int i = 0; i < M; i++) {
        if (i != k) {
          double factor = s[i * M + k];
          for (int j = 0; j < M; j++) {
            s[i * M + j] -= factor * s[k * M + j];
          }
          for (int j = 0; j < N; j++) {
            b[i * N + j] -= factor * b[k * N + j];
          }
        }
      }
    }
  }

  private void correct(int f, double[] hp, double[] gain) {
    System.arraycopy(x, f * N, newState, f * N, N);
    for (int k = 0; k < M; k++) {
      double surprise = z[f * M + k];
      for (int j = 0; j < N; j++) {
        surprise -= h[(f * M + k) * N + j] * x[f * N + j];
      }
      for (int i = 0; i < N; i++) {
        newState[f * N + i] += gain[k * N + i] * surprise;
      }
    }
    for (int i = 0; i < N; i++) {
      for (int j = 0; j < N; j++) {
        double sum = p[(f * N + i) * N + j];
        for (int k = 0; k < M; k++) {
          sum -= gain[k * N + i] * hp[k * N + j];
        }
        newCovariance[(f * N + i) * N + j] = sum;
      }
    }
  }
}
