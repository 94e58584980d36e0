package dev.batchgemm.tests.factor;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.nd4j.linalg.api.buffer.DataType;

/** Matrices that trouble decompositions, after the kinds in LAPACK's tests. */
final class HardMatrices {
  private HardMatrices() {}

  /** Returns m x n matrices, whose lower triangles are as hard when they are mirrored. */
  static List<Dense> all(Random random, DataType type, int m, int n, boolean symmetric) {
    double epsilon = MatrixKind.epsilon(type);
    boolean isDouble = type == DataType.DOUBLE;
    int size = Math.max(m, n);
    double last = Math.max(1, Math.min(m, n) - 1);
    Dense u = Dense.orthogonal(random, m);
    Dense v = symmetric ? u.transposed() : Dense.orthogonal(random, n);
    Dense noise = Dense.random(random, m, n);
    List<IntToDoubleFunction> spectra =
        List.of(
            i -> 1,
            i -> i % 2 == 0 ? 1 : -1,
            i -> 1 + 8 * i * epsilon,
            i -> i == 0 ? 1 : epsilon,
            i -> i % 2,
            i -> Math.pow(epsilon, i / last));
    List<Dense> all = new ArrayList<>();
    for (IntToDoubleFunction spectrum : spectra) {
      all.add(
          Dense.of(m, n, (i, j) -> j < m ? u.at(i, j) * spectrum.applyAsDouble(j) : 0).times(v));
    }
    List<Dense.Entries> patterns =
        List.of(
            (i, j) -> 0,
            (i, j) -> 1,
            (i, j) -> i == j ? 1 : 0,
            (i, j) -> i == j ? Math.abs(i - last / 2) : Math.abs(i - j) == 1 ? 1 : 0,
            (i, j) -> i - j == 1 ? Math.pow(epsilon, i % 4) : 0,
            (i, j) -> i % 3 == 1 || j % 3 == 1 ? 0 : noise.at(i, j),
            (i, j) -> 1.0 / (i + j + 1),
            noise::at,
            (i, j) -> noise.at(i, j) * Math.pow(epsilon, 3 * i / last),
            (i, j) -> noise.at(i, j) * Math.pow(epsilon, 2.0 * (m + n - 2 - i - j) / size),
            (i, j) -> noise.at(i, j) * (i == j ? 1 : Math.pow(epsilon, 2.7)),
            (i, j) -> noise.at(i, j) * (isDouble ? Double.MAX_VALUE : Float.MAX_VALUE) / size,
            (i, j) -> noise.at(i, j) * (isDouble ? Double.MIN_NORMAL : Float.MIN_NORMAL) * 16);
    patterns.forEach(entries -> all.add(Dense.of(m, n, entries)));
    return all;
  }
}
