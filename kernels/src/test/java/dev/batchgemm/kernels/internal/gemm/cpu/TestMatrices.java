package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Footprint;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.LongPointer;

/** An operand in a random layout, with a margin of other numbers around and between its entries. */
final class TestMatrices {
  private static final int MARGIN = 16;

  final Operand operand;
  private final ElementType type;
  private final int partBytes;
  private final BytePointer memory;

  /**
   * The sizes are rows, columns, batch and terms; if it is interleaved, the batch is the fastest of
   * these. Its memory lasts as long as the PointerScope.
   */
  TestMatrices(
      Random random,
      ElementType type,
      long[] sizes,
      boolean isResult,
      boolean isInterleaved,
      DoubleSupplier values) {
    this(
        random,
        type,
        sizes,
        anyStrides(random, sizes, isResult, isInterleaved),
        random.nextInt(6) == 0,
        !isResult && random.nextBoolean(),
        values);
  }

  /** The same in a given layout. */
  TestMatrices(
      Random random,
      ElementType type,
      long[] sizes,
      long[] strides,
      boolean isListed,
      boolean isConjugated,
      DoubleSupplier values) {
    this.type = type;
    partBytes = Parts.bytes(type);
    memory = new BytePointer((Footprint.span(sizes, strides) + 2 * MARGIN) * type.bytes());
    for (long at = 0; at < memory.capacity(); at += partBytes) {
      HostMemory.write(type, memory.address() + at, values.getAsDouble());
    }
    long start = memory.address() + (long) random.nextInt(MARGIN) * type.bytes();
    operand =
        new Operand(
            isListed ? list(random, start, strides[2] * type.bytes(), sizes[2]) : start,
            strides[0],
            strides[1],
            isListed ? 0 : strides[2],
            strides[3],
            isConjugated,
            isListed);
  }

  private static long[] anyStrides(
      Random random, long[] sizes, boolean isResult, boolean isInterleaved) {
    int[][] orders = {
      {0, 1, 3, 2},
      {0, 1, 3, 2},
      {0, 1, 3, 2},
      {1, 0, 3, 2},
      {1, 0, 3, 2},
      {0, 2, 1, 3},
      {2, 3, 1, 0},
      {2, 0, 1, 3}
    };
    boolean isPadded = random.nextInt(3) == 0;
    long[] strides = new long[4];
    long next = random.nextInt(12) == 0 ? 2 : 1;
    for (int axis : orders[random.nextInt(isInterleaved ? orders.length - 2 : 0, orders.length)]) {
      strides[axis] = next;
      next = next * Math.max(1, sizes[axis]) + (isPadded ? random.nextInt(3) : 0);
    }
    if (!isResult && random.nextInt(5) == 0) {
      strides[random.nextBoolean() ? 2 : random.nextInt(4)] = 0;
    }
    return strides;
  }

  private static long list(Random random, long start, long step, long batch) {
    List<Long> starts =
        LongStream.range(0, batch).mapToObj(p -> start + p * step).collect(Collectors.toList());
    Collections.shuffle(starts, random);
    return new LongPointer(starts.stream().mapToLong(Long::longValue).toArray()).address();
  }

  /** Returns every number in the memory, margins included, with both zeros as one. */
  double[] numbers() {
    return LongStream.range(0, memory.capacity() / partBytes)
        .mapToDouble(i -> HostMemory.read(type, memory.address() + i * partBytes) + 0.0)
        .toArray();
  }

  byte[] bytes() {
    byte[] bytes = new byte[(int) memory.capacity()];
    memory.get(bytes);
    return bytes;
  }

  void restore(byte[] bytes) {
    memory.put(bytes);
  }
}
