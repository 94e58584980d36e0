package dev.batchgemm.layers.internal.attention;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.DynamicCustomOp;
import org.nd4j.linalg.factory.Nd4j;

/** Random arguments for an attention op and its gradient. */
record AttentionCase(
    Form form, List<INDArray> operands, INDArray upstream, INDArray mask, boolean scaled) {
  enum Form {
    ONE_HEAD,
    HEADS,
    PROJECTED
  }

  /** Sizes are drawn from 1 to {@code most}; the minibatch and the number of keys are given. */
  static AttentionCase random(
      Random random, Form form, DataType type, int batch, int keys, int most) {
    long heads = random.nextInt(1, 5);
    long[] n = random.longs(8, 1, most + 1).toArray();
    long queries = random.nextBoolean() ? keys : n[0];
    long[][] shapes =
        switch (form) {
          case ONE_HEAD ->
              new long[][] {
                {batch, n[1], queries},
                {batch, n[1], keys},
                {batch, n[2], keys},
                {batch, n[2], queries}
              };
          case HEADS ->
              new long[][] {
                {batch, heads, n[1], queries}, {batch, heads, n[1], keys},
                {batch, heads, n[2], keys}, {batch, heads, n[2], queries}
              };
          case PROJECTED ->
              new long[][] {
                {batch, n[3], queries}, {batch, n[4], keys}, {batch, n[5], keys},
                {heads, n[1], n[3]}, {heads, n[1], n[4]}, {heads, n[2], n[5]},
                {heads * n[2], n[6]}, {batch, n[6], queries}
              };
        };
    List<INDArray> arrays = new ArrayList<>();
    for (long[] shape : shapes) {
      Nd4j.getRandom().setSeed(random.nextInt(1, Integer.MAX_VALUE));
      arrays.add(Nd4j.randn(type, shape).muli(0.5));
    }
    double[][] mask = new double[batch][keys];
    for (double[] example : mask) {
      random.ints(keys, 0, keys).forEach(key -> example[key] = 1);
    }
    INDArray upstream = arrays.remove(arrays.size() - 1);
    return new AttentionCase(
        form,
        arrays,
        upstream,
        random.nextInt(3) == 0 ? null : Nd4j.createFromArray(mask).castTo(type),
        random.nextBoolean());
  }

  /** Returns a masked case with as many queries as keys, and few features. */
  static AttentionCase selfAttention(Random random, Form form, DataType type, int batch, int keys) {
    AttentionCase c;
    do {
      c = random(random, form, type, batch, keys, 3);
    } while (c.upstream.size(-1) != keys || c.mask == null);
    return c;
  }

  /** Returns the same values in another type. */
  AttentionCase as(DataType type) {
    return new AttentionCase(
        form,
        operands.stream().map(array -> array.castTo(type)).toList(),
        upstream.castTo(type),
        mask == null ? null : mask.castTo(type),
        scaled);
  }

  AttentionCase withMask(INDArray other) {
    return new AttentionCase(form, operands, upstream, other, scaled);
  }

  /** Returns the same values, each array a view with an offset, gaps and its axes in any order. */
  AttentionCase scattered(Random random) {
    return new AttentionCase(
        form,
        operands.stream().map(array -> scattered(random, array)).toList(),
        scattered(random, upstream),
        mask == null ? null : scattered(random, mask),
        scaled);
  }

  /** The rest of the buffer is NaN, so that a read outside the view shows. */
  static INDArray scattered(Random random, INDArray array) {
    List<Integer> axes = new ArrayList<>();
    for (int axis = 0; axis < array.rank(); axis++) {
      axes.add(random.nextInt(axis + 1), axis);
    }
    long[] strides = new long[array.rank()];
    long span = random.nextInt(1, 3);
    for (int axis : axes) {
      strides[axis] = span;
      span = span * array.size(axis) + random.nextInt(2);
    }
    INDArray buffer = Nd4j.valueArrayOf(new long[] {span + 3}, Double.NaN, array.dataType());
    return Nd4j.create(buffer.data(), array.shape(), strides, 3, 'c').assign(array);
  }

  DynamicCustomOp forward(boolean withWeights) {
    return op("", null, scaled ? 1 : 0, withWeights ? 1 : 0);
  }

  DynamicCustomOp backward() {
    return op("_bp", upstream, scaled ? 1 : 0);
  }

  private DynamicCustomOp op(String suffix, INDArray gradient, int... integers) {
    List<INDArray> inputs = new ArrayList<>(operands);
    inputs.add(gradient);
    inputs.add(mask);
    inputs.removeIf(input -> input == null);
    String name = (form == Form.PROJECTED ? "multi_head_" : "") + "dot_product_attention" + suffix;
    return DynamicCustomOp.builder(name)
        .addInputs(inputs.toArray(INDArray[]::new))
        .addIntegerArguments(integers)
        .build();
  }
}
