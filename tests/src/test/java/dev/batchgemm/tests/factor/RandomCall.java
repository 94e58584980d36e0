package dev.batchgemm.tests.factor;

import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.internal.factor.Extent;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.FactorShape;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.ops.internal.factor.FactorCall;
import dev.batchgemm.ops.internal.factor.Request;
import dev.batchgemm.tests.factor.FactorTarget.Outcome;
import dev.batchgemm.tests.suite.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** A routine on random views, whose batch axes broadcast, with a few bad matrices among them. */
final class RandomCall {
  private static final DataType[] TYPES = {
    DataType.FLOAT,
    DataType.DOUBLE,
    DataType.FLOAT,
    DataType.DOUBLE,
    DataType.HALF,
    DataType.BFLOAT16
  };
  private static final long[][] BATCHES = {
    {}, {1}, {3}, {37}, {150}, {2, 3}, {17, 2}, {2, 70}, {20, 3, 2}
  };

  private final Random random;
  private final Request request;
  private final FactorShape shape;
  private final List<Sample> inputs = new ArrayList<>();

  RandomCall(Random random, FactorRoutine routine) {
    this.random = random;
    this.request = Request.of(routine);
    DataType type = TYPES[random.nextInt(TYPES.length)];
    long n = 1 + random.nextInt(random.nextBoolean() ? 4 : 7);
    boolean isSquare = routine.inputs().get(0).extents().get(0) == Extent.N;
    long r = random.nextInt(12) == 0 ? 65 : 1 + random.nextInt(6);
    shape = new FactorShape(isSquare ? n : 1 + random.nextInt(7), n, r, 0, 0);
    long[] batch = BATCHES[random.nextInt(r > 6 ? 4 : BATCHES.length)];
    for (Slot slot : routine.inputs()) {
      boolean isWhole = routine.inputs().size() == 1;
      LongStream axes =
          Arrays.stream(batch).map(size -> isWhole || random.nextInt(3) > 0 ? size : 1);
      LongStream item = slot.extents().stream().mapToLong(extent -> extent.in(shape));
      long[] whole = LongStream.concat(axes, item).toArray();
      Sample sample = view(slot.isInteger() ? DataType.INT32 : type, whole, true);
      fill(sample, slot);
      inputs.add(sample);
    }
  }

  /** Runs it into views, and compares some matrices' results with those of a call on them alone. */
  void check(FactorTarget target) {
    FactorRoutine routine = request.routine();
    FactorCall call =
        new FactorCall(request, inputs.stream().map(Sample::array).toArray(INDArray[]::new));
    List<Slot> slots = routine.slots().subList(inputs.size(), routine.slots().size());
    List<Sample> outputs =
        slots.stream()
            .map(slot -> view(call.inputs().typeOf(slot), call.inputs().shapeOf(slot), false))
            .toList();
    List<double[]> around = outputs.stream().map(Sample::surroundings).toList();
    List<INDArray> arrays = outputs.stream().map(Sample::array).toList();
    int last = slots.size() - 1;
    call.run(target.platform(), arrays.subList(0, last), arrays.get(last));
    for (int i = 0; i <= last; i++) {
      assertThat(outputs.get(i).surroundings()).as("around the view").isEqualTo(around.get(i));
    }
    long[] first = outputs.get(0).shape();
    long[] batch = Arrays.copyOf(first, first.length - slots.get(0).extents().size());
    for (int pick = 0; pick < 3; pick++) {
      boolean atEnd = pick == 0;
      long[] index = Arrays.stream(batch).map(n -> atEnd ? n - 1 : random.nextLong(n)).toArray();
      INDArray[] alone = new INDArray[inputs.size()];
      Arrays.setAll(alone, x -> dense(matrix(inputs.get(x), index)));
      Outcome expected = target.attempt(request, alone);
      assertThat(matrix(outputs.get(last), index).values()).containsExactly(expected.status()[0]);
      for (int i = 0; i < last; i++) {
        assertThat(matrix(outputs.get(i), index).values())
            .as("%s at %s in %s", slots.get(i).name(), Arrays.toString(index), outputs.get(i))
            .isEqualTo(valuesOf(expected.results().get(i)));
      }
    }
  }

  @Override
  public String toString() {
    return request.routine() + " of " + inputs;
  }

  private Sample view(DataType type, long[] axes, boolean mayRepeat) {
    if (axes.length < 2 || random.nextInt(3) == 0) {
      return Sample.dense(random, type, random.nextInt(5), axes);
    }
    if (random.nextInt(4) > 0) {
      return Sample.strided(random, type, axes, false, mayRepeat);
    }
    Sample dense = Sample.dense(random, type, 0, axes);
    return new Sample(dense.buffer(), axes, Nd4j.getStrides(axes, 'f'), 0);
  }

  /** Gives a permutation rows that exist, and most matrices a diagonal that Cholesky can take. */
  private void fill(Sample x, Slot slot) {
    int rank = x.shape().length;
    int batchRank = rank - slot.extents().size();
    long[] batch = Arrays.copyOf(x.shape(), batchRank);
    long count = slot.isSide() ? 0 : Arrays.stream(batch).reduce(1, Math::multiplyExact);
    for (long p = 0; p < count; p++) {
      long start = x.offset();
      for (long axis = 0, rest = p; axis < batchRank; rest /= batch[(int) axis++]) {
        start += rest % batch[(int) axis] * x.stride()[(int) axis];
      }
      long step = x.stride()[rank - 1] + (slot.extents().size() < 2 ? 0 : x.stride()[rank - 2]);
      int kind = random.nextInt(8);
      for (long i = 0; i < Math.min(shape.m(), shape.n()); i++) {
        if (slot.isInteger()) {
          x.buffer().data().put(start + i * step, (int) ((i + p) % shape.n()));
        } else if (kind < 4) {
          x.buffer().data().put(start + i * step, kind == 0 ? 0 : 8.0);
        }
      }
    }
  }

  /** Returns the item at an index of the broadcast batch. */
  private static Sample matrix(Sample x, long[] index) {
    long offset = x.offset();
    for (int axis = 0; axis < index.length; axis++) {
      offset += x.shape()[axis] == 1 ? 0 : index[axis] * x.stride()[axis];
    }
    int rank = x.shape().length;
    return new Sample(
        x.buffer(),
        Arrays.copyOfRange(x.shape(), index.length, rank),
        Arrays.copyOfRange(x.stride(), index.length, rank),
        offset);
  }

  private static INDArray dense(Sample x) {
    return Nd4j.createFromArray(x.values()).castTo(x.buffer().dataType()).reshape(x.shape());
  }
}
