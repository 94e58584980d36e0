package dev.batchgemm.kernels.internal.gemm.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Footprint;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.PointerScope;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Batches of several axes, broadcast and summed, in every order of memory. */
class BatchAxesTest {
  private static final String ENGINES =
      "dev.batchgemm.kernels.internal.gemm.cpu.EnginesTest#engines";
  private static final int CASES = 700;

  /** The limits of m, n and k, and of three batch axes. */
  private static final int[][] FAMILIES = {
    {4, 4, 4, 6, 90, 3},
    {4, 4, 4, 300, 4, 1},
    {4, 1, 4, 40, 20, 2},
    {1, 4, 4, 200, 3, 2},
    {9, 9, 9, 4, 12, 2},
    {12, 1, 40, 9, 3, 2},
    {1, 12, 40, 20, 2, 1},
    {20, 20, 20, 2, 3, 2},
    {5, 400, 5, 2, 2, 1},
    {400, 5, 5, 2, 2, 1},
    {3, 60, 3, 9, 2, 1},
    {3, 3, 400, 5, 3, 1}
  };

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource(ENGINES)
  void agreeWithTheReferenceAndWriteNothingElse(CpuEngine engine) {
    StringBuilder routes = new StringBuilder();
    for (int seed = 0; seed < CASES; seed++) {
      Random random = new Random(seed * 7919L);
      try (PointerScope memory = new PointerScope()) {
        Case x = Case.draw(random, () -> random.nextInt(5) - 2);
        routes.append(assertSameAsReference(engine, x, seed));
      }
    }
    assertThat(routes).contains("boxes", "across", "pieces", "parts", "gathering", "scattering");
    assertThat(routes.indexOf("dense blocks") >= 0).isEqualTo(engine != CpuEngine.AVX512);
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource(ENGINES)
  void soDoTheSmallestSquaresInLongBatchesWithAShortAxis(CpuEngine engine) {
    for (int seed = 0; seed < CASES / 2; seed++) {
      Random random = new Random(seed * 7919L);
      long n = 2 + seed % 3;
      long[] sizes = {n, n, n, 1 + random.nextInt(12), 1 + random.nextInt(200), 1};
      try (PointerScope memory = new PointerScope()) {
        assertSameAsReference(
            engine, Case.of(random, sizes, false, () -> random.nextInt(5) - 2), seed);
      }
    }
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource(ENGINES)
  void aVeryLongProductIsSummedInParts(CpuEngine engine) {
    for (int seed = 0; seed < 6; seed++) {
      Random random = new Random(seed * 7919L);
      long[] sizes = {2 + seed % 3, 3, 20_000 + seed, 1 + seed % 2, 1, 1};
      try (PointerScope memory = new PointerScope()) {
        Case x = Case.of(random, sizes, false, () -> random.nextInt(3) - 1);
        assertThat(assertSameAsReference(engine, x, seed)).contains("parts");
      }
    }
  }

  /** Alone, a matrix is dense with its axes in the same order, as a copy of it would be. */
  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource(ENGINES)
  void aMatrixHasTheSameBitsAsADenseCopyOfItAlone(CpuEngine engine) {
    for (int seed = 0; seed < CASES; seed++) {
      Random random = new Random(seed * 104729L);
      try (PointerScope memory = new PointerScope()) {
        Case x = Case.of(random, sizes(random), false, () -> random.nextDouble() - 0.5);
        GemmProblem p = x.problem;
        Operand a = denseCopy(p.type(), p.a(), p.m(), p.k());
        Operand b = denseCopy(p.type(), p.b(), p.k(), p.n());
        Operand c = denseCopy(p.type(), p.c(), p.m(), p.n());
        var alone =
            new GemmProblem(p.type(), p.m(), p.n(), p.k(), 1, 1, p.alpha(), a, b, p.beta(), c);
        CpuGemm.plan(new CpuDevice(engine, () -> 1), alone).run();
        CpuGemm.plan(new CpuDevice(engine, () -> 3), p).run();
        long bytes = p.m() * p.n() * p.type().bytes();
        assertThat(bytesAt(denseCopy(p.type(), p.c(), p.m(), p.n()).address(), bytes))
            .as("seed %d: %s", seed, p)
            .isEqualTo(bytesAt(c.address(), bytes));
      }
    }
  }

  private static String assertSameAsReference(CpuEngine engine, Case x, int seed) {
    byte[] before = bytesAt(x.c.memory.address(), x.c.memory.capacity());
    JavaGemm.run(x.problem);
    double[] expected = x.c.numbers();
    x.c.memory.put(before);
    Plan plan = CpuGemm.plan(new CpuDevice(engine, () -> 3), x.problem);
    plan.run();
    assertThat(Arrays.mismatch(x.c.numbers(), expected))
        .as("seed %d: %s by %s", seed, x.problem, plan.route())
        .isEqualTo(-1);
    return plan.route().reason();
  }

  private static long[] sizes(Random random) {
    int[] limits = FAMILIES[random.nextInt(FAMILIES.length)];
    return Arrays.stream(limits).mapToLong(most -> 1 + random.nextInt(most)).toArray();
  }

  private static Operand denseCopy(ElementType type, Operand x, long rows, long columns) {
    boolean byRows = x.columnStride() < x.rowStride();
    long address = new BytePointer(rows * columns * type.bytes()).address();
    Operand copy = Operand.strided(address, byRows ? columns : 1, byRows ? 1 : rows, 0);
    for (long i = 0; i < rows; i++) {
      for (long j = 0; j < columns; j++) {
        long from = x.address() + (i * x.rowStride() + j * x.columnStride()) * type.bytes();
        long to = address + (i * copy.rowStride() + j * copy.columnStride()) * type.bytes();
        HostMemory.copy(from, to, type.bytes());
      }
    }
    return copy.withConjugate(x.conjugate());
  }

  private static byte[] bytesAt(long address, long count) {
    byte[] bytes = new byte[(int) count];
    new BytePointer(HostMemory.pointer(address)).get(bytes);
    return bytes;
  }

  /** An array whose axes are rows, columns and the batch, with a margin of other numbers. */
  private record Array(ElementType type, BytePointer memory, long[] strides) {
    private static final int MARGIN = 16;

    static Array draw(
        Random random, ElementType type, long[] sizes, int style, DoubleSupplier values) {
      List<Integer> order = IntStream.range(0, sizes.length).boxed().collect(Collectors.toList());
      switch (style) {
        case 0, 1 -> Collections.swap(order, 0, 1);
        case 2 -> Collections.rotate(order, -2);
        case 3 -> Collections.shuffle(order, random);
        // As attention's heads lie: a batch axis comes between the columns and the rows.
        case 4 -> Collections.rotate(order.subList(0, 3), -1);
        default -> {}
      }
      long[] strides = new long[sizes.length];
      long next = 1;
      int gaps = random.nextInt(6) == 0 ? 3 : 1;
      for (int axis : order) {
        strides[axis] = axis >= 2 && sizes[axis] == 1 ? 0 : next;
        next = next * sizes[axis] + random.nextInt(gaps);
      }
      var memory = new BytePointer((Footprint.span(sizes, strides) + 2 * MARGIN) * type.bytes());
      for (long at = 0; at < memory.capacity(); at += Parts.bytes(type)) {
        HostMemory.write(type, memory.address() + at, values.getAsDouble());
      }
      return new Array(type, memory, strides);
    }

    Operand operand() {
      return Operand.strided(
          memory.address() + (long) MARGIN * type.bytes(), strides[0], strides[1], 0);
    }

    double[] numbers() {
      int part = Parts.bytes(type);
      double[] numbers = new double[(int) memory.capacity() / part];
      Arrays.setAll(numbers, i -> HostMemory.read(type, memory.address() + (long) i * part) + 0.0);
      return numbers;
    }
  }

  private record Case(GemmProblem problem, Array c) {
    static Case draw(Random random, DoubleSupplier values) {
      return of(random, sizes(random), random.nextInt(3) == 0, values);
    }

    static Case of(Random random, long[] size, boolean sums, DoubleSupplier values) {
      ElementType type = ElementType.values()[random.nextInt(random.nextBoolean() ? 2 : 6)];
      long[][] shapes = {size.clone(), size.clone(), size.clone()};
      shapes[0][1] = shapes[1][0] = size[2];
      Arrays.setAll(
          shapes, x -> new long[] {shapes[x][0], shapes[x][1], size[3], size[4], size[5]});
      for (int axis = 2; axis < 5; axis++) {
        int lacking = random.nextInt(4);
        if (lacking < 2 || sums) {
          shapes[Math.min(lacking, 2)][axis] = 1;
        }
      }
      int common = random.nextInt(10);
      Array[] x = new Array[3];
      Arrays.setAll(
          x,
          i ->
              Array.draw(random, type, shapes[i], common < 6 ? common : random.nextInt(6), values));
      List<Axis> axes = new ArrayList<>();
      for (int axis = 2; axis < 5; axis++) {
        axes.add(
            new Axis(size[axis + 1], x[0].strides[axis], x[1].strides[axis], x[2].strides[axis]));
      }
      boolean plain = random.nextInt(3) > 0;
      Scalar alpha = plain ? Scalar.ONE : Scalar.of(values.getAsDouble());
      Scalar beta = plain ? Scalar.ZERO : Scalar.of(values.getAsDouble());
      Operand a = x[0].operand().withConjugate(random.nextBoolean());
      var single =
          new GemmProblem(
              type,
              size[0],
              size[1],
              size[2],
              1,
              1,
              alpha,
              a,
              x[1].operand(),
              beta,
              x[2].operand());
      return new Case(single.over(axes), x[2]);
    }
  }
}
