package dev.batchgemm.tests.factor;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A row-major matrix of doubles, with the arithmetic that checks a result. */
public record Dense(int rows, int columns, double[] values) {
  /** Gives an entry from its row and its column. */
  public interface Entries {
    double at(int i, int j);
  }

  public static Dense of(int rows, int columns, Entries entries) {
    double[] values = new double[rows * columns];
    Arrays.setAll(values, at -> entries.at(at / columns, at % columns));
    return new Dense(rows, columns, values);
  }

  public static Dense identity(int n) {
    return of(n, n, (i, j) -> i == j ? 1 : 0);
  }

  public static Dense random(Random random, int rows, int columns) {
    return of(rows, columns, (i, j) -> random.nextDouble(-1, 1));
  }

  /** Returns a product of random reflections. */
  public static Dense orthogonal(Random random, int n) {
    double[] q = identity(n).values;
    for (int step = 0; step < n; step++) {
      double[] v = random.doubles(n, -1, 1).toArray();
      double square = Arrays.stream(v).map(x -> x * x).sum();
      for (int row = 0; row < n * n; row += n) {
        double dot = 0;
        for (int j = 0; j < n; j++) {
          dot += q[row + j] * v[j];
        }
        for (int j = 0; j < n; j++) {
          q[row + j] -= 2 * dot / square * v[j];
        }
      }
    }
    return new Dense(n, n, q);
  }

  /** Returns the matrices of any array of rank 2 or more, in row-major order of its batch. */
  public static List<Dense> split(INDArray array) {
    int rows = (int) array.size(array.rank() - 2);
    int columns = (int) array.size(array.rank() - 1);
    double[] all = array.dup('c').data().asDouble();
    List<Dense> matrices = new ArrayList<>();
    for (int at = 0; at < all.length; at += rows * columns) {
      matrices.add(new Dense(rows, columns, Arrays.copyOfRange(all, at, at + rows * columns)));
    }
    return matrices;
  }

  /** Returns {@code [count, rows, columns]}, rounded to a type. */
  public static INDArray stack(DataType type, List<Dense> matrices) {
    double[] all = matrices.stream().flatMapToDouble(x -> Arrays.stream(x.values)).toArray();
    return Nd4j.createFromArray(all)
        .castTo(type)
        .reshape(matrices.size(), matrices.get(0).rows, matrices.get(0).columns);
  }

  public double at(int i, int j) {
    return values[i * columns + j];
  }

  public Dense times(Dense other) {
    double[] product = new double[rows * other.columns];
    for (int i = 0; i < rows; i++) {
      for (int k = 0; k < columns; k++) {
        double factor = at(i, k);
        for (int j = 0; j < other.columns; j++) {
          product[i * other.columns + j] += factor * other.values[k * other.columns + j];
        }
      }
    }
    return new Dense(rows, other.columns, product);
  }

  public Dense times(double factor) {
    return of(rows, columns, (i, j) -> factor * at(i, j));
  }

  public Dense minus(Dense other) {
    return of(rows, columns, (i, j) -> at(i, j) - other.at(i, j));
  }

  public Dense transposed() {
    return of(columns, rows, (i, j) -> at(j, i));
  }

  /** Returns one triangle, with the diagonal. */
  public Dense triangle(boolean upper) {
    return of(rows, columns, (i, j) -> (upper ? i <= j : i >= j) ? at(i, j) : 0);
  }

  public Dense withUnitDiagonal() {
    return of(rows, columns, (i, j) -> i == j ? 1 : at(i, j));
  }

  /** Returns the largest sum of magnitudes in a column, which is NaN if an entry is. */
  public double norm() {
    double norm = 0;
    for (int j = 0; j < columns; j++) {
      double sum = 0;
      for (int i = 0; i < rows; i++) {
        sum += Math.abs(at(i, j));
      }
      norm = Math.max(norm, sum);
    }
    return norm;
  }
}
