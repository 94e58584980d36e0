package dev.batchgemm.layers.internal.attention;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.softmax.Heads;
import dev.batchgemm.kernels.internal.softmax.KeyMask;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;
import dev.batchgemm.ops.internal.arrays.ArrayChecks;
import dev.batchgemm.ops.internal.arrays.Copies;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Takes an op's arrays to the device, and through {@link Attention} in runs of examples. That keeps
 * the intermediate matrices in cache, and their memory independent of the minibatch's size.
 *
 * @param platform where the arrays are
 * @param in the op's inputs, which have been checked
 * @param scaled whether scores are divided by the square root of the head size
 */
record AttentionCall(Platform platform, AttentionInputs in, boolean scaled) {
  /**
   * A run's matrices on a CPU: more spreads a call's cost, less stays cached (layers-attention).
   */
  private static final long CPU_RUN_BYTES = 4 << 20;

  /** A GPU is held up by its launches, not by its cache. */
  private static final long GPU_RUN_BYTES = 64 << 20;

  /** Computes into outputs of the right shapes and type, which share no memory with an input. */
  void computeInto(List<INDArray> outputs) {
    DataType wide = type() == ElementType.DOUBLE ? DataType.DOUBLE : DataType.FLOAT;
    INDArray mask = in.mask();
    if (mask == null || mask.dataType() == wide) {
      computeInto(outputs, mask);
      return;
    }
    INDArray converted = platform.allocate(wide, mask.shape(), 'c');
    Copies.assign(converted, mask);
    computeInto(outputs, converted);
    if (converted.closeable()) {
      converted.close();
    }
  }

  private void computeInto(List<INDArray> outputs, @Nullable INDArray mask) {
    List<INDArray> read = new ArrayList<>(in.sequences());
    read.addAll(in.projections());
    if (mask != null) {
      read.add(mask);
    }
    try (Platform.Access access = platform.access(read, outputs)) {
      // The outputs after the third are the projections' gradients, which all examples share.
      int perExample = Math.min(3, outputs.size());
      List<Heads> results = outputs.subList(0, perExample).stream().map(this::sequence).toList();
      List<Heads> shared = outputs.stream().skip(perExample).map(this::projection).toList();
      Steps steps = new Steps(platform, access, type());
      List<Heads> sums = shared.stream().map(steps::writable).toList();
      List<Heads> projections =
          in.projections().stream().map(this::projection).map(steps::dense).toList();
      inRuns(new Attention(steps.apart(), projections, scaled), keyMask(mask), results, sums);
      for (int i = 0; i < shared.size(); i++) {
        steps.deliver(sums.get(i), shared.get(i));
      }
    }
  }

  private void inRuns(Attention attention, KeyMask mask, List<Heads> results, List<Heads> sums) {
    List<Heads> sequences = in.sequences().stream().map(this::sequence).toList();
    Steps steps = attention.steps();
    long batch = in.queries().size(0);
    long runs = divideUp(batch, examplesPerRun(results));
    long size = divideUp(batch, runs);
    for (long first = 0; first < batch; first += size) {
      long count = Math.min(size, batch - first);
      List<Heads> given = examples(sequences, first, count);
      List<Heads> outputs = examples(results, first, count);
      KeyMask hidden = mask.from(first, type());
      steps.reuseMemory();
      List<Heads> computed = outputs.stream().map(steps::writable).toList();
      if (in.upstream() == null) {
        attention.forward(given, hidden, computed);
      } else {
        attention.backward(given, hidden, computed, sums, first == 0 ? 0 : 1);
      }
      for (int i = 0; i < outputs.size(); i++) {
        steps.deliver(computed.get(i), outputs.get(i));
      }
    }
  }

  /** Divides a run's bytes by about what one example needs of them. */
  private long examplesPerRun(List<Heads> results) {
    long batch = in.queries().size(0);
    long[] weights = in.weightsShape();
    long entries = ArrayUtil.prodLong(weights) / batch;
    if (!in.projections().isEmpty()) {
      long headSizes = in.projections().get(0).size(1) + in.projections().get(2).size(1);
      entries += weights[1] * headSizes * (weights[2] + weights[3]);
    }
    entries *= in.upstream() == null ? 1 : 2;
    boolean widens = stored() != type();
    if (widens || in.mask() != null) {
      entries += in.sequences().stream().mapToLong(INDArray::length).sum() / batch;
    }
    for (Heads result : results) {
      entries += widens || !result.isDense() ? result.shape().entries() / batch : 0;
    }
    long bytes = platform.device() instanceof CpuDevice ? CPU_RUN_BYTES : GPU_RUN_BYTES;
    return Math.max(1, bytes / type().bytes() / entries);
  }

  private ElementType stored() {
    return ArrayChecks.elementType("queries", in.queries().dataType(), false);
  }

  private ElementType type() {
    return SoftmaxProblem.computedIn(stored());
  }

  /** Views {@code [examples, heads, rows, columns]}, where the heads may be missing. */
  private Heads sequence(INDArray x) {
    return view(x, 0, x.rank() == 4 ? 1 : -1);
  }

  /** Views {@code [heads, rows, columns]}, where the heads may be missing, as one example. */
  private Heads projection(INDArray x) {
    return view(x, -1, x.rank() == 3 ? 0 : -1);
  }

  private Heads view(INDArray x, int examples, int heads) {
    int rows = x.rank() - 2;
    int columns = x.rank() - 1;
    return new Heads(
        stored(),
        platform.address(x),
        new Heads.Shape(size(x, examples), size(x, heads), x.size(rows), x.size(columns)),
        stride(x, examples),
        stride(x, heads),
        // Vendors' libraries want a leading dimension even where there is one row or column.
        x.size(rows) > 1 ? stride(x, rows) : Math.max(1, x.size(columns) * stride(x, columns)),
        Math.max(stride(x, columns), x.size(columns) > 1 ? 0 : 1));
  }

  private KeyMask keyMask(@Nullable INDArray mask) {
    return mask == null
        ? KeyMask.NONE
        : new KeyMask(platform.address(mask), stride(mask, 0), stride(mask, 1));
  }

  private static long size(INDArray x, int axis) {
    return axis < 0 ? 1 : x.size(axis);
  }

  /** An axis of size 1 may have any stride in ND4J. Here it has 0, and so broadcasts. */
  private static long stride(INDArray x, int axis) {
    return size(x, axis) == 1 ? 0 : x.stride()[axis];
  }

  private static List<Heads> examples(List<Heads> all, long first, long count) {
    return all.stream().map(x -> x.examples(first, count)).toList();
  }

  private static long divideUp(long x, long y) {
    return (x + y - 1) / y;
  }
}
