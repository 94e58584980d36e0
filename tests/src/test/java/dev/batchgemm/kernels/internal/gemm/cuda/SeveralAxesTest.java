package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpu;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.JavaGemm;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Batches with several axes, and sizes that vary, on an emulated GPU. */
class SeveralAxesTest {
  private final EmulatedGpu gpu = new EmulatedGpu();

  /** A batch in which each operand has the axes in an order of its own, and may lack some. */
  private record Case(
      ElementType type, int m, int n, int k, List<Axis> axes, int[] starts, Scalar beta) {
    static Case random(Random random, ElementType type, int most, boolean sums) {
      int[] size = random.ints(3, 1, most + 1).toArray();
      int[] lengths = random.ints(2 + random.nextInt(2), 2, most > 8 ? 4 : 7).toArray();
      int[] entries = {size[0] * size[2], size[2] * size[1], size[0] * size[1]};
      long[][] strides = new long[lengths.length][3];
      int[] starts = new int[4];
      for (int x = 0; x < 3; x++) {
        List<Integer> order = new ArrayList<>(IntStream.range(0, lengths.length).boxed().toList());
        Collections.shuffle(order, random);
        int step = entries[x];
        for (int axis : order) {
          if (x == C ? !sums || random.nextInt(3) == 0 : random.nextInt(3) > 0) {
            strides[axis][x] = step;
            step = step * lengths[axis] + random.nextInt(4) / 3;
          }
        }
        starts[x + 1] = starts[x] + (step + 7) / 8 * 8;
      }
      List<Axis> axes =
          IntStream.range(0, lengths.length)
              .mapToObj(i -> new Axis(lengths[i], strides[i]))
              .toList();
      return new Case(type, size[0], size[1], size[2], axes, starts, Scalar.of(random.nextInt(3)));
    }

    GemmProblem at(ElementType entry, long start) {
      IntFunction<Operand> operand =
          x -> Operand.strided(start + (long) starts[x] * entry.bytes(), 1, x == 1 ? k : m, 0);
      return new GemmProblem(
              entry,
              m,
              n,
              k,
              1,
              1,
              Scalar.ONE,
              operand.apply(0),
              operand.apply(1),
              beta,
              operand.apply(C))
          .over(axes);
    }

    /** The reference sums whole numbers in float, which is exact, and rounds once. */
    void check(CudaDevice device) {
      ElementType wide = type.bytes() == 2 ? FLOAT : type;
      int parts = starts[3] * (type.isComplex() ? 2 : 1);
      try (Mirror memory = new Mirror(device, starts[3] * type.bytes());
          Mirror exact = new Mirror(device, starts[3] * wide.bytes())) {
        Random random = new Random(parts);
        for (long i = 0; i < parts; i++) {
          int value = 1 + random.nextInt(9);
          HostMemory.write(type, memory.host() + i * Parts.bytes(type), value);
          HostMemory.write(wide, exact.host() + i * Parts.bytes(wide), value);
        }
        memory.upload();
        CudaGemmPlan.of(device, at(type, memory.device()), null).run();
        at(wide, exact.host()).forEachSlice(JavaGemm::run);
        for (long i = 0; i < parts; i++) {
          HostMemory.write(
              type,
              memory.host() + i * Parts.bytes(type),
              HostMemory.read(wide, exact.host() + i * Parts.bytes(wide)));
        }
        memory.expectSame(toString());
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void anyBatchIsOneLaunchAndASumIsRoundedOnce(ElementType type) {
    Random random = new Random(type.ordinal());
    CudaDevice shared = gpu.device();
    for (int i = 0; i < 10; i++) {
      CudaDevice device = shared.with(new CudaSettings(32, random.nextInt(4), random.nextInt(3)));
      boolean sums = i % 2 == 1;
      Case x = Case.random(random, type, i < 8 ? 5 : 18, sums);
      GemmLaunch launch = GemmLaunch.of(x.at(type, 256), null, device.settings().method(), false);
      assertThat(device.prepare(launch.spec())).isNull();
      gpu.launches.set(0);
      x.check(device);
      assertThat(gpu.launches).hasValue(sums && launch.parts() > 1 ? 2 : 1);
    }
  }

  @Test
  void cublasTakesSeveralAxesAsListsOrJoined() {
    Random random = new Random(1);
    CudaDevice device = gpu.device().with(new CudaSettings(0, 0, 0));
    for (int i = 0; i < 200; i++) {
      Case.random(random, FLOAT, 3, false).check(device);
    }
    assertThat(gpu.compiled).isEmpty();
  }

  @Test
  void rowsAgainstASharedMatrixAreOneProductAndAllPairsToo() {
    Operand rows = Operand.strided(256, 768, 1, 0);
    Operand wide = Operand.strided(256, 3072, 1, 0);
    GemmProblem row =
        new GemmProblem(FLOAT, 1, 3072, 768, 1, 1, Scalar.ONE, rows, wide, Scalar.ZERO, wide);
    assertThat(reason(row.over(List.of(new Axis(32, 768, 0, 3072)))))
        .endsWith("strided-batched GEMM on 1 products of 3072 x 32 x 768");
    assertThat(
            reason(
                row.over(
                    List.of(
                        new Axis(32, 768, 0, 3072), new Axis(5, 32 * 768, 768 * 3072, 32 * 3072)))))
        .endsWith("strided-batched GEMM on 5 products of 3072 x 32 x 768");
    GemmProblem dot =
        new GemmProblem(
            FLOAT, 1, 1, 768, 1, 1, Scalar.ONE, rows, rows.transposed(), Scalar.ZERO, rows);
    assertThat(reason(dot.over(List.of(new Axis(50, 768, 0, 1), new Axis(60, 0, 768, 50)))))
        .endsWith("on 1 products of 50 x 60 x 768");
  }

  @Test
  void aFewKernelsServeSizesThatVary() {
    CudaDevice device = gpu.device().forVaryingSizes();
    Random random = new Random(2);
    for (int i = 0; i < 30; i++) {
      Case.random(random, FLOAT, i < 24 ? 5 : 24, i % 3 == 0).check(device);
    }
    assertThat(gpu.compiled).hasSizeLessThan(10);
    assertThat(device.hasDefects()).isFalse();
  }

  @Test
  void onlyAMatrixThatSpansMoreThan32BitsIsTakenBySubBlocks() {
    assertThat(reasonWithA(Operand.strided(256, 1, 1L << 31, 9))).contains("sub-blocks");
    assertThat(reasonWithA(Operand.strided(256, 1, 3, 1L << 32))).contains("method 3");
  }

  private String reasonWithA(Operand a) {
    Operand near = Operand.strided(256, 1, 3, 9);
    return reason(new GemmProblem(FLOAT, 3, 3, 3, 200, 1, Scalar.ONE, a, near, Scalar.ZERO, near));
  }

  private String reason(GemmProblem problem) {
    return CudaGemmPlan.of(gpu.device(), problem, null).route().reason();
  }
}
