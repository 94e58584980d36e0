package dev.batchgemm.examples.kalman;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/**
 * One measurement update of many Kalman filters, each with a state of 6 and a sensor of its own
 * that reads 3 numbers. Nothing here names BatchGemm: it only has to be on the class path.
 */
public final class Filters {
  private final int count;
  private final PlainFilters plain;
  private final INDArray state;
  private final INDArray covariance;
  private final INDArray sensor;
  private final INDArray noise;
  private final INDArray reading;
  private INDArray newState = Nd4j.empty();
  private INDArray newCovariance = Nd4j.empty();

  /** Makes so many filters, with random states, sensors and readings. */
  public Filters(int count) {
    this.count = count;
    Random random = new Random(1);
    double[] x = random.doubles(6L * count, -1, 1).toArray();
    double[] p = definite(random, 6);
    double[] h = random.doubles(18L * count, -1, 1).toArray();
    double[] r = definite(random, 3);
    double[] z = random.doubles(3L * count, -1, 1).toArray();
    plain = new PlainFilters(x, p, h, r, z);
    state = array(x, 6, 1);
    covariance = array(p, 6, 6);
    sensor = array(h, 3, 6);
    noise = array(r, 3, 3);
    reading = array(z, 3, 1);
  }

  /** Updates all filters in ND4J's own calls. */
  public void updateByNd4j() {
    INDArray hp = Nd4j.matmul(sensor, covariance);
    INDArray s = Nd4j.matmul(hp, sensor, false, true, false).addi(noise);
    INDArray gain = Nd4j.linalg().solve(s, hp); // The transpose of the gain.
    INDArray surprise = Nd4j.matmul(sensor, state).rsubi(reading);
    newState = Nd4j.matmul(gain, surprise, true, false, false).addi(state);
    newCovariance = Nd4j.matmul(gain, hp, true, false, false).rsubi(covariance);
  }

  /** Does the same in plain Java loops, on all cores. */
  public void updateByLoops() {
    plain.update();
  }

  /** Returns the largest difference between the last results of the two ways. */
  public double difference() {
    return Math.max(
        difference(newState, plain.newState), difference(newCovariance, plain.newCovariance));
  }

  private static double difference(INDArray array, double[] expected) {
    double[] actual = array.dup('c').data().asDouble();
    return IntStream.range(0, expected.length)
        .mapToDouble(i -> Math.abs(actual[i] - expected[i]))
        .reduce(0, Math::max);
  }

  private INDArray array(double[] values, int rows, int columns) {
    return Nd4j.createFromArray(values).reshape(count, rows, columns);
  }

  /** Returns symmetric matrices whose diagonals outweigh the rest. */
  private double[] definite(Random random, int n) {
    double[] half = random.doubles((long) count * n * n, -0.5 / n, 0.5 / n).toArray();
    double[] all = new double[half.length];
    Arrays.setAll(
        all,
        at -> {
          int i = at / n % n;
          int j = at % n;
          return i == j ? 1 : half[at] + half[at + (j - i) * (n - 1)];
        });
    return all;
  }
}
