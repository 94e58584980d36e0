package dev.batchgemm.tests.suite;

import dev.batchgemm.ops.internal.arrays.Views;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * A random contraction of views, with its value and its gradients by their definitions.
 *
 * @param terms those of the operands, and then that of the result
 * @param arrays the operands, and then one of the result's shape
 * @param sizes the size of each letter, from 'a' on
 */
public record Contracted(List<String> terms, List<Sample> arrays, List<Integer> sizes) {
  /** Has repeated, broadcast and lone indices, and whole numbers, whose sums are exact. */
  public static Contracted any(Random random, DataType type) {
    List<Integer> sizes =
        random.ints(1 + random.nextInt(4), 1, 5).boxed().collect(Collectors.toList());
    sizes.set(0, random.nextInt(1, 12));
    List<String> terms = new ArrayList<>();
    List<Sample> arrays = new ArrayList<>();
    int[] largest = new int[sizes.size()];
    for (int left = random.nextInt(1, 5); left > 0; left--) {
      int[] letters = random.ints(random.nextInt(4), 0, sizes.size()).toArray();
      int broadcast = random.nextInt(3 * sizes.size());
      long[] shape =
          Arrays.stream(letters).mapToLong(i -> i == broadcast ? 1 : sizes.get(i)).toArray();
      for (int axis = 0; axis < shape.length; axis++) {
        largest[letters[axis]] = Math.max(largest[letters[axis]], (int) shape[axis]);
      }
      terms.add(term(letters));
      arrays.add(view(random, type, shape, true));
    }
    List<Integer> kept = new ArrayList<>();
    for (int i = 0; i < largest.length; i++) {
      sizes.set(i, Math.max(1, largest[i]));
      if (largest[i] > 0 && random.nextBoolean()) {
        kept.add(i);
      }
    }
    Collections.shuffle(kept, random);
    terms.add(term(kept.stream().mapToInt(i -> i).toArray()));
    arrays.add(view(random, type, kept.stream().mapToLong(sizes::get).toArray(), false));
    return new Contracted(terms, arrays, sizes);
  }

  static Sample view(Random random, DataType type, long[] shape, boolean mayRepeat) {
    long[] padded = Arrays.copyOf(shape, Math.max(2, shape.length));
    Arrays.fill(padded, shape.length, padded.length, 1);
    Sample layout = Sample.strided(random, type, padded, false, mayRepeat);
    long[] stride = Arrays.copyOf(layout.stride(), shape.length);
    return Sample.filled(type, shape, stride, layout.offset(), () -> random.nextInt(-1, 3));
  }

  public static INDArray arrayOf(Sample sample) {
    return Views.of(sample.buffer(), sample.offset(), sample.shape(), sample.stride());
  }

  public int count() {
    return terms.size() - 1;
  }

  public String equation() {
    return String.join(",", terms.subList(0, count())) + "->" + terms.get(count());
  }

  public List<INDArray> operands() {
    return arrays.subList(0, count()).stream().map(Contracted::arrayOf).toList();
  }

  /**
   * Returns, in row-major order, the sum of the products of all other arrays at each element of
   * one: an operand's gradient or, leaving out the last array itself, the result.
   */
  public double[] sumsAt(int array) {
    List<double[]> values = arrays.stream().map(Sample::values).toList();
    double[] sums = new double[values.get(array).length];
    for (int place = sizes.stream().reduce(1, (x, y) -> x * y); place-- > 0; ) {
      double product = 1;
      for (int x = 0; x < arrays.size(); x++) {
        product *= x == array ? 1 : values.get(x)[element(x, place)];
      }
      sums[element(array, place)] += product;
    }
    return sums;
  }

  @Override
  public String toString() {
    return equation() + " on " + arrays;
  }

  private int element(int array, int place) {
    int element = 0;
    for (int axis = 0; axis < terms.get(array).length(); axis++) {
      int letter = terms.get(array).charAt(axis) - 'a';
      int index = place / sizes.subList(0, letter).stream().reduce(1, (x, y) -> x * y);
      int size = (int) arrays.get(array).shape()[axis];
      element = element * size + index % size;
    }
    return element;
  }

  private static String term(int[] letters) {
    return Arrays.stream(letters)
        .mapToObj(i -> Character.toString('a' + i))
        .collect(Collectors.joining());
  }
}
