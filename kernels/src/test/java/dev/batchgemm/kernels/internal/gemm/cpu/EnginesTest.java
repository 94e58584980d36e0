package dev.batchgemm.kernels.internal.gemm.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import org.bytedeco.javacpp.PointerScope;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The native engines on every layout that a problem can have, which is more than an INDArray can.
 */
class EnginesTest {
  private static final int CASES = 1500;

  static List<CpuEngine> engines() {
    return CpuDevice.engines().stream().filter(engine -> engine != CpuEngine.JAVA).toList();
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("engines")
  void agreesWithTheReferenceAndWritesNothingElse(CpuEngine engine) {
    for (int seed = 0; seed < CASES; seed++) {
      Random random = new Random(seed * 7919L);
      try (PointerScope memory = new PointerScope()) {
        // Small whole numbers, whose sums are exact in any order.
        Case x = Case.of(random, sizes(random), () -> random.nextInt(5) - 2);
        x.assertSameAsReference(
            seed, () -> CpuGemm.plan(new CpuDevice(engine, () -> 3), x.problem).run());
      }
    }
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("engines")
  void matrixHasTheSameBitsAloneAsInABatchOnThreads(CpuEngine engine) {
    StringBuilder routes = new StringBuilder();
    for (int seed = 0; seed < CASES; seed++) {
      Random random = new Random(seed * 104729L);
      try (PointerScope memory = new PointerScope()) {
        Case x = Case.of(random, sizes(random), () -> random.nextDouble() - 0.5);
        byte[] before = x.c.bytes();
        CpuGemm.plan(new CpuDevice(engine, () -> 3), x.problem).run();
        routes.append(CpuGemm.plan(new CpuDevice(engine, () -> 3), x.problem).route().reason());
        byte[] together = x.c.bytes();
        x.c.restore(before);
        for (long p = 0; p < x.problem.batch(); p++) {
          CpuGemm.plan(new CpuDevice(engine, () -> 1), alone(x.problem, p)).run();
        }
        assertThat(Arrays.mismatch(x.c.bytes(), together))
            .as("seed %d: %s", seed, x.problem)
            .isEqualTo(-1);
      }
    }
    assertThat(routes).contains("across", "dot", "panel", "tile", "pieces", "parts");
    assertThat(routes.toString().contains("sweep")).isEqualTo(engine != CpuEngine.AVX512);
  }

  /** Random sizes and factors would seldom reach the kernels that are compiled for these. */
  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("engines")
  void plainSquaresAndDotProductsAgreeWithTheReference(CpuEngine engine) {
    StringBuilder routes = new StringBuilder();
    for (int seed = 0; seed < 1200; seed++) {
      Random random = new Random(seed * 7919L);
      long k = seed % 5 == 1 ? 2 : 2 + random.nextInt(15);
      long side = seed % 5 == 0 ? 1 : k;
      long[] sizes = {side, side, k, 1 + random.nextInt(side > 2 ? 5 : 30), 1};
      try (PointerScope memory = new PointerScope()) {
        Case x =
            Case.of(
                    random,
                    seed % 2 == 0 ? ElementType.FLOAT : ElementType.DOUBLE,
                    sizes,
                    () -> random.nextInt(5) - 2)
                .plain();
        Plan plan = CpuGemm.plan(new CpuDevice(engine, () -> 1), x.problem);
        routes.append(plan.route().reason());
        x.assertSameAsReference(seed, plan::run);
      }
    }
    assertThat(routes.toString().contains("square")).isEqualTo(engine == CpuEngine.AVX2);
  }

  /** Each input lies by columns or by rows and is shared or not, and the kernels differ by that. */
  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("engines")
  void smallSquaresAgreeWithTheReferenceInEveryOrderAndWithAnyGaps(CpuEngine engine) {
    Random random = new Random(1);
    DoubleSupplier values = () -> random.nextInt(5) - 2;
    for (ElementType type : List.of(ElementType.FLOAT, ElementType.DOUBLE)) {
      for (int side = 1; side <= 8; side++) {
        for (int form = 0; form < 16 * 3; form++) {
          long[] sizes = {side, side, 1 + random.nextInt(60 / side), 1};
          long line = side + (form / 16 == 1 ? 1 : 0);
          long next = side * line + (form / 16 == 2 ? 3 : 0);
          try (PointerScope memory = new PointerScope()) {
            TestMatrices[] x = new TestMatrices[3];
            for (int i = 0; i < 3; i++) {
              boolean byRows = (form % 16 >> 2 * i & 1) != 0;
              boolean isShared = (form % 16 >> 2 * i & 2) != 0;
              long[] strides = {byRows ? line : 1, byRows ? 1 : line, isShared ? 0 : next, 0};
              x[i] = new TestMatrices(random, type, sizes, strides, false, false, values);
            }
            long[] size = {side, side, side, sizes[2], 1};
            for (int[] factors : new int[][] {{1, 0}, {2, 0}, {1, 1}, {-2, 3}}) {
              Case one =
                  Case.of(type, size, x, new Scalar(factors[0], 0), new Scalar(factors[1], 0));
              one.assertSameAsReference(
                  form, CpuGemm.plan(new CpuDevice(engine, () -> 1), one.problem)::run);
            }
          }
        }
      }
    }
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("engines")
  void matricesOfSeveralPiecesAgreeWithTheReference(CpuEngine engine) {
    for (int seed = 0; seed < 40; seed++) {
      Random random = new Random(seed * 7919L);
      long[] sizes = {
        129 + random.nextInt(20), 129 + random.nextInt(20), 1 + random.nextInt(9), 2, 1
      };
      try (PointerScope memory = new PointerScope()) {
        Case x = Case.of(random, sizes, () -> random.nextInt(5) - 2);
        x.assertSameAsReference(
            seed, () -> CpuGemm.plan(new CpuDevice(engine, () -> 3), x.problem).run());
      }
    }
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("engines")
  void deepPiecesThatRunInBandsAgreeWithTheReference(CpuEngine engine) {
    for (int seed = 0; seed < 24; seed++) {
      Random random = new Random(seed * 7919L);
      long[] sizes = {
        129 + random.nextInt(40), 12 + random.nextInt(9), 200 + random.nextInt(99), 1, 1
      };
      try (PointerScope memory = new PointerScope()) {
        Case x = Case.of(random, sizes, () -> random.nextInt(3) - 1);
        x.assertSameAsReference(
            seed, () -> CpuGemm.plan(new CpuDevice(engine, () -> 1), x.problem).run());
      }
    }
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
  void openBlasAgreesWithTheReferenceOnEveryLayoutThatItTakes() {
    CpuDevice device = new CpuDevice(CpuEngine.JAVA, () -> 1);
    long least = CpuGemm.openBlasSize(device.engine());
    int taken = 0;
    for (int seed = 0; seed < 300; seed++) {
      Random random = new Random(seed * 7919L);
      long[] size = random.longs(3, least, least + 9).toArray();
      try (PointerScope memory = new PointerScope()) {
        Case x =
            Case.of(
                random, new long[] {size[0], size[1], size[2], 2, 1}, () -> random.nextInt(5) - 2);
        if (CpuGemm.plan(device, x.problem).route().engine().equals("openblas")) {
          taken++;
          x.assertSameAsReference(seed, () -> CpuGemm.plan(device, x.problem).run());
        }
      }
    }
    assertThat(taken).isGreaterThan(50);
  }

  /** Returns m, n, k, batch and terms, from families that reach every kernel and driver. */
  private static long[] sizes(Random random) {
    long[][] limits = {
      {4, 4, 4, 300, 1},
      {4, 4, 4, 300, 1},
      {8, 8, 8, 120, 1},
      {8, 8, 8, 120, 1},
      {8, 24, 8, 60, 1},
      {24, 2, 24, 60, 1},
      {24, 24, 24, 12, 1},
      {20, 12, 16, 60, 1},
      {26, 14, 14, 6, 1},
      {70, 70, 20, 2, 1},
      {80, 24, 6, 20, 1},
      {3, 3, 600, 30, 1},
      {300, 9, 12, 3, 1},
      {9, 300, 12, 3, 1},
      {6, 6, 6, 3, 1500},
      {20, 20, 20, 2, 40}
    };
    long[] sizes =
        Arrays.stream(limits[random.nextInt(limits.length)])
            .map(most -> 1 + random.nextLong(most))
            .toArray();
    sizes[2] *= random.nextInt(40) == 0 ? 0 : 1;
    return sizes;
  }

  private static GemmProblem alone(GemmProblem x, long p) {
    Operand[] one = {x.a(), x.b(), x.c()};
    Arrays.setAll(
        one,
        i ->
            new Operand(
                HostMemory.matrix(x.type(), one[i], p),
                one[i].rowStride(),
                one[i].columnStride(),
                0,
                one[i].termStride(),
                one[i].conjugate(),
                false));
    return new GemmProblem(
        x.type(), x.m(), x.n(), x.k(), 1, x.terms(), x.alpha(), one[0], one[1], x.beta(), one[2]);
  }

  private record Case(GemmProblem problem, TestMatrices c) {
    static Case of(Random random, long[] size, DoubleSupplier values) {
      ElementType type = ElementType.values()[random.nextInt(ElementType.values().length)];
      return of(random, type, size, values);
    }

    static Case of(Random random, ElementType type, long[] size, DoubleSupplier values) {
      boolean interleaved = random.nextInt(6) == 0;
      long[][] shapes = {
        {size[0], size[2], size[3], size[4]},
        {size[2], size[1], size[3], size[4]},
        {size[0], size[1], size[3], 1}
      };
      var a = new TestMatrices(random, type, shapes[0], false, interleaved, values);
      var b = new TestMatrices(random, type, shapes[1], false, interleaved, values);
      var c = new TestMatrices(random, type, shapes[2], true, interleaved, values);
      Scalar[] factors = {Scalar.ONE, random.nextBoolean() ? Scalar.ZERO : Scalar.ONE};
      if (random.nextInt(3) == 0) {
        Arrays.setAll(
            factors,
            i -> new Scalar(values.getAsDouble(), type.isComplex() ? values.getAsDouble() : 0));
      }
      return of(type, size, new TestMatrices[] {a, b, c}, factors[0], factors[1]);
    }

    static Case of(ElementType type, long[] size, TestMatrices[] x, Scalar alpha, Scalar beta) {
      return new Case(
          new GemmProblem(
              type,
              size[0],
              size[1],
              size[2],
              size[3],
              size[4],
              alpha,
              x[0].operand,
              x[1].operand,
              beta,
              x[2].operand),
          x[2]);
    }

    /** Returns the same with an alpha of 1 and a beta of 0. */
    Case plain() {
      GemmProblem x = problem;
      return new Case(
          new GemmProblem(
              x.type(),
              x.m(),
              x.n(),
              x.k(),
              x.batch(),
              x.terms(),
              Scalar.ONE,
              x.a(),
              x.b(),
              Scalar.ZERO,
              x.c()),
          c);
    }

    void assertSameAsReference(int seed, Runnable call) {
      byte[] before = c.bytes();
      JavaGemm.run(problem);
      double[] expected = c.numbers();
      c.restore(before);
      call.run();
      assertThat(Arrays.mismatch(c.numbers(), expected))
          .as("seed %d: %s", seed, problem)
          .isEqualTo(-1);
    }
  }
}
