package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.ElementType.BFLOAT16;
import static dev.batchgemm.kernels.ElementType.COMPLEX_DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.Scalar.ONE;
import static dev.batchgemm.kernels.Scalar.ZERO;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE_ROWS;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.LISTED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.PADDED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SHARED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SHIFTED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SPREAD;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.square;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.CublasCall;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.cuda.EmulatedGpu;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import dev.batchgemm.kernels.internal.cuda.KernelSource;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form;
import dev.batchgemm.kernels.internal.gemm.cuda.StageLayout.Access;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Routes and launch plans, which are functions of a problem's numbers. */
class CudaGemmPlanTest {
  private static final Gpu V100 =
      new EmulatedGpu() {
        @Override
        public Traits traits() {
          return new Traits("V100", 80, 70);
        }
      };

  @Test
  void sizesUpToTheThresholdAreOursAndTheRestCublass() {
    assertThat(route(square(FLOAT, 32), 32)).startsWith("cuda: within batchgemm.cuda.maxSize");
    assertThat(route(square(FLOAT, 33), 32)).startsWith("cublas: ").contains("strided-batched");
    assertThat(route(square(FLOAT, 33), 33)).startsWith("cuda: ").contains("sub-blocks");
    assertThat(route(square(FLOAT, 9), 8)).startsWith("cublas: ");
    assertThat(route(new DeviceCase(FLOAT, 8, 8, 256), 32)).startsWith("cuda: ");
    assertThat(route(new DeviceCase(FLOAT, 8, 8, 257), 32)).startsWith("cublas: ");
    assertThat(route(square(FLOAT, 33).forms(LISTED, LISTED, LISTED), 32))
        .contains("pointer-array");
  }

  @Test
  void whatCublasCannotTakeStaysOurs() {
    assertThat(route(square(FLOAT, 50).forms(SPREAD, DENSE, DENSE), 32))
        .startsWith("cuda: cuBLAS lacks these strides");
    assertThat(route(square(BFLOAT16, 50), 32)).startsWith("cuda: cuBLAS lacks BFLOAT16");
    assertThat(route(square(COMPLEX_DOUBLE, 50).forms(SHIFTED, DENSE, DENSE), 32))
        .contains("aligned");
    assertThat(route(square(FLOAT, 50).factors(0, 2), 32)).startsWith("cuda: C is only scaled");
  }

  @Test
  void aSharedOperandJoinsTheBatchIntoOneProductWhereItCan() {
    assertThat(route(square(FLOAT, 40).forms(SHARED, DENSE, DENSE), 32))
        .contains("strided-batched GEMM on 1 products of 40 x 200 x 40");
    DeviceCase vectors = new DeviceCase(FLOAT, 40, 1, 40).forms(SHARED, DENSE_ROWS, DENSE);
    assertThat(route(vectors, 32)).contains("1 products of 40 x 5 x 40");
    vectors.check(new EmulatedGpu().device());
    assertThat(route(square(FLOAT, 40).forms(DENSE, SHARED, DENSE), 32)).contains("pointer-array");
  }

  @Test
  void wholeMatricesTakeMethod3AndSubBlocksThePapersMethods() {
    assertThat(route(square(FLOAT, 16).batch(100_000), 32))
        .contains(
            "method 3, 25000 blocks of 64 threads, each with 4 products", "loads of 16 and 16");
    assertThat(route(square(FLOAT, 16).forms(SHIFTED, SHARED, DENSE), 32))
        .contains("method 3", "loads of 4 and 16");
    assertThat(route(square(FLOAT, 8).forms(LISTED, LISTED, LISTED), 32)).contains("method 3");
    assertThat(route(square(FLOAT, 15).forms(PADDED, DENSE, DENSE), 32)).contains("method 3");
    assertThat(route(square(COMPLEX_DOUBLE, 32), 32)).contains("method 2", "2 x 2 entries");
    assertThat(route(new DeviceCase(FLOAT, 8, 8, 40), 32)).contains("method 1");
    assertThat(route(new DeviceCase(FLOAT, 15, 15, 40), 32)).contains("method 2", "1 x 3 entries");
  }

  @Test
  void linesArePaddedOnlyWhereAWarpReadsManyAtOnce() {
    DeviceCase real = square(FLOAT, 32);
    assertThat(pitches(real)).containsExactly(32, 36, 32);
    assertThat(pitches(real.forms(DENSE_ROWS, DENSE_ROWS, DENSE))).containsExactly(36, 32, 32);
    DeviceCase complex = square(COMPLEX_DOUBLE, 32);
    assertThat(pitches(complex)).containsExactly(32, 32, 32);
    assertThat(pitches(complex.forms(DENSE_ROWS, DENSE, DENSE))).containsExactly(33, 32, 32);
  }

  @Test
  void cStaysOutOfSharedMemoryWhereItWouldLeaveRoomForOnlyTwoBlocks() {
    assertThat(route(square(COMPLEX_DOUBLE, 26), 32)).contains("method 3");
    assertThat(route(square(COMPLEX_DOUBLE, 27), 32)).contains("method 2");
  }

  @Test
  void sixteenBitMatricesOfSize24FillTwoWarpsWithLargerTiles() {
    assertThat(route(square(BFLOAT16, 24), 32)).contains("each with 4 products", "6 x 6 entries");
  }

  @Test
  void onlyLargeSixteenBitInputsAreHeldAsFloats() {
    GemmSpec large = square(BFLOAT16, 32).spec();
    assertThat(List.of(large.a(), large.b(), large.c()))
        .extracting(StageLayout::widened)
        .containsExactly(true, true, false);
    assertThat(List.of(square(BFLOAT16, 24), square(BFLOAT16, 31), square(FLOAT, 32)))
        .noneMatch(x -> x.spec().a().widened());
  }

  @ParameterizedTest
  @EnumSource
  void everyShapeGetsAPlanWithinTheLimitsOfTheKernelAndOfAGpu(ElementType type) {
    for (int shape = 0; shape < 33 * 33 * 33; shape++) {
      DeviceCase x = new DeviceCase(type, shape % 33 + 1, shape / 33 % 33 + 1, shape / 1089 + 1);
      for (Form form : new Form[] {DENSE, SHIFTED, LISTED}) {
        GemmProblem problem = x.forms(form, form, form).problem();
        for (int method = form == LISTED ? 3 : 1; method <= 3; method++) {
          GemmSpec spec = GemmLaunch.of(problem, null, method, false).spec();
          if (!isWithinLimits(spec)) {
            throw new AssertionError(spec);
          }
        }
      }
    }
  }

  @Test
  void aBatchBeyond32BitsIsCutForCublas() {
    List<CublasGemm> calls = new ArrayList<>();
    EmulatedGpu recorder =
        new EmulatedGpu() {
          @Override
          public void cublas(CublasCall call, long stream) {
            calls.add((CublasGemm) call);
          }
        };
    Operand x = Operand.strided(256, 1, 40, 1600);
    long most = Integer.MAX_VALUE;
    GemmPlanner.plan(
            recorder.device(), new GemmProblem(FLOAT, 40, 40, 40, most + 7, 1, ONE, x, x, ZERO, x))
        .run();
    assertThat(calls)
        .extracting(CublasGemm::batch, call -> call.c().address())
        .containsExactly(tuple(Integer.MAX_VALUE, 256L), tuple(7, 256 + most * 6400));
    Operand wide = Operand.strided(256, 1, most + 1, 0);
    assertThat(
            GemmPlanner.plan(
                    recorder.device(),
                    new GemmProblem(FLOAT, 40, 40, 40, 1, 1, ONE, wide, x, ZERO, x))
                .route()
                .engine())
        .isEqualTo("cuda");
  }

  @Test
  void aBatchBeyondTheScratchMemoryIsTakenInSlices() {
    EmulatedGpu gpu = new EmulatedGpu();
    int listed = GpuWork.SCRATCH_BYTES / 24 + 3;
    DeviceCase lists = new DeviceCase(FLOAT, 2, 1, 1).batch(listed).forms(PADDED, SHARED, LISTED);
    assertThat(lists.check(CudaDevice.of(gpu, new CudaSettings(0, 0, 0)))).isEqualTo("cublas");
    assertThat(gpu.allocations.values())
        .allMatch(memory -> memory.capacity() <= GpuWork.SCRATCH_BYTES + 256);

    List<Long> batches = new ArrayList<>();
    Operand x = Operand.strided(256, 1, 32, 1024).withTermStride(1);
    GemmProblem sums = new GemmProblem(FLOAT, 32, 32, 1, 5, 100_000, ONE, x, x, ZERO, x);
    EmulatedGpu recorder =
        new EmulatedGpu() {
          @Override
          public Kernel compile(KernelSource source) {
            Kernel real = super.compile(source);
            return new Kernel() {
              @Override
              public void launch(int blocks, long[] arguments, long stream) {
                if (arguments[25] != sums.terms()) {
                  real.launch(blocks, arguments, stream); // The self-test.
                  return;
                }
                batches.add((arguments[10] - 256) / 4096);
                batches.add(arguments[24]);
              }

              @Override
              public void unload() {}
            };
          }
        };
    GemmLaunch.of(sums, null, 0, false).run(recorder.device());
    assertThat(batches)
        .as("the first matrix and the count, for both passes")
        .containsExactly(0L, 2L, 0L, 2L, 2L, 2L, 2L, 2L, 4L, 1L, 4L, 1L);
  }

  @Test
  void settingsAreReadAndBadOnesRefused() {
    try {
      System.setProperty("batchgemm.cuda.maxSize", "12");
      assertThat(CudaSettings.fromProperties()).isEqualTo(new CudaSettings(12, 0, 0));
      System.setProperty("batchgemm.cuda.method", "4");
      assertThatIllegalArgumentException()
          .isThrownBy(CudaSettings::fromProperties)
          .withMessageContainingAll("batchgemm.cuda.method", "0 to 3");
    } finally {
      System.clearProperty("batchgemm.cuda.maxSize");
      System.clearProperty("batchgemm.cuda.method");
    }
  }

  private static String route(DeviceCase x, int maxSize) {
    return x.route(CudaDevice.of(V100, new CudaSettings(maxSize, 0, 0))).toString();
  }

  private static List<Integer> pitches(DeviceCase x) {
    GemmSpec spec = x.spec();
    return List.of(spec.a().pitch(), spec.b().pitch(), spec.c().pitch());
  }

  private static boolean isWithinLimits(GemmSpec spec) {
    GemmSpec.Block block = spec.block();
    int lanes =
        ((spec.m() - 1) / block.tileRows() + 1) * ((spec.n() - 1) / block.tileColumns() + 1);
    return block.threads() <= 1024
        && block.threads() >= block.group() * lanes
        && Math.max(block.tileRows(), block.tileColumns()) <= 6
        && spec.sharedBytes() <= 48 << 10
        && hasFewLoads(spec, spec.a(), spec.m() * spec.k())
        && hasFewLoads(spec, spec.b(), spec.k() * spec.n())
        && (spec.method() != 3 || hasFewLoads(spec, spec.c(), spec.m() * spec.n()));
  }

  private static boolean hasFewLoads(GemmSpec spec, StageLayout x, int entries) {
    int bytes = entries * spec.type().bytes();
    int group = spec.block().group();
    return (x.access() == Access.DENSE ? group : 1) * bytes % x.width() == 0
        && x.loads(bytes, group, spec.block().threads()) <= LaunchTable.MOST_LOADS;
  }
}
