package dev.batchgemm.kernels.internal.gemm.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CpuGemmTest {
  /** Routing touches no memory, so any address will do. */
  private static GemmProblem dense(ElementType type, long m, long n, long k, long batch) {
    return new GemmProblem(
        type,
        m,
        n,
        k,
        batch,
        1,
        Scalar.ONE,
        Operand.strided(64, 1, m, m * k),
        Operand.strided(64, 1, k, k * n),
        Scalar.ZERO,
        Operand.strided(64, 1, m, m * n));
  }

  @ParameterizedTest
  @CsvSource({
    "2, 2, 2, 20000, 'tiny kernel, up to 4 threads'",
    "2, 2, 2, 1, 'tiny kernel, 1 thread'",
    "3, 9, 4, 10, 'wide kernel, 1 thread'",
    "3, 100000, 3, 1, 'wide kernel, up to 10 threads'",
    "5, 5, 5, 1, 'square kernel, 1 thread'",
    "5, 6, 5, 1, 'panel kernel, 1 thread'",
    "128, 128, 128, 1, 'kernels on pieces of C, up to 5 threads'",
    "16, 16, 16, 100, 'square kernel, 1 thread'",
    "16, 15, 16, 100, 'sweep kernel, 1 thread'",
    "48, 8, 3, 200000, 'sweep kernel, streaming, up to 10 threads'",
    "49, 49, 49, 10000, 'tile kernel, up to 10 threads'",
    "49, 2, 2, 200000, 'tile kernel, streaming, up to 10 threads'",
    "1, 1, 20, 10, 'dot kernel, 1 thread'",
    "1, 20, 20, 10, 'dot kernel, 1 thread'",
    "200, 200, 200, 1, 'kernels on pieces of C, up to 10 threads'"
  })
  void routeNamesTheKernelAndKeepsThreadsOutOfSmallCalls(
      int m, int n, int k, int batch, String plan) {
    assumeTrue(CpuDevice.engines().contains(CpuEngine.AVX2));
    var route =
        CpuGemm.plan(
                new CpuDevice(CpuEngine.AVX2, () -> 10), dense(ElementType.FLOAT, m, n, k, batch))
            .route();
    assertThat(route.engine()).isEqualTo("avx2");
    assertThat(route.reason()).endsWith(plan);
  }

  @Test
  void onlyLargeMatricesOfBlasTypesGoToOpenBlas() {
    for (CpuEngine engine : CpuDevice.engines()) {
      CpuDevice device = new CpuDevice(engine, () -> 1024);
      long size = CpuGemm.openBlasSize(device.engine());
      assertThat(
              CpuGemm.plan(device, dense(ElementType.FLOAT, size, size, size, 2)).route().engine())
          .isEqualTo(CpuGemm.usesOpenBlas(device) ? "openblas" : engine.label());
      assertThat(
              CpuGemm.plan(device, dense(ElementType.FLOAT, size, size - 1, size, 2))
                  .route()
                  .engine())
          .isEqualTo(engine.label());
      assertThat(
              CpuGemm.plan(device, dense(ElementType.HALF, size, size, size, 2)).route().engine())
          .isEqualTo(engine.label());
    }
  }

  @Test
  void openBlasIsPassedOverWhereItWouldExceedTheThreadLimit() {
    CpuEngine engine = CpuDevice.preferred(() -> 1).engine();
    assumeTrue(engine != CpuEngine.JAVA && OpenBlasGemm.canBeat(engine));
    int threads = (int) OpenBlasGemm.threads();
    GemmProblem large = dense(ElementType.FLOAT, 512, 512, 512, 1);
    assertThat(CpuGemm.plan(new CpuDevice(engine, () -> threads), large).route().engine())
        .isEqualTo("openblas");
    assertThat(CpuGemm.plan(new CpuDevice(engine, () -> threads - 1), large).route().reason())
        .contains("more threads");
  }

  @ParameterizedTest
  @CsvSource({"2, 1, A", "1, 2, B", "2, 2, AB", "1, 1, ''"})
  void aPlanNamesTheOperandsWhoseWholeMatricesItCopies(long aStep, long bStep, String names) {
    CpuDevice device = CpuDevice.preferred(() -> 1);
    assumeTrue(device.engine() != CpuEngine.JAVA);
    Operand a = Operand.strided(64, aStep, 400, 0);
    Operand b = Operand.strided(64, bStep, 400, 0);
    for (Operand c : List.of(Operand.strided(64, 1, 200, 0), Operand.strided(64, 200, 1, 0))) {
      var problem = dense(ElementType.FLOAT, 200, 200, 20, 1).withOperands(a, b, c);
      assertThat(CpuGemm.plan(device, problem).copies().stream().map(x -> x.substring(0, 1)))
          .containsExactlyElementsOf(names.chars().mapToObj(Character::toString).toList());
    }
  }

  @Test
  void openBlasIsPassedOverWhereItWasToldToUseNarrowerVectors() {
    assumeTrue("Haswell".equals(System.getenv("OPENBLAS_CORETYPE")));
    assumeTrue(CpuDevice.engines().contains(CpuEngine.AVX512));
    assertThat(CpuGemm.usesOpenBlas(new CpuDevice(CpuEngine.AVX2, () -> 1024))).isTrue();
    assertThat(CpuGemm.usesOpenBlas(new CpuDevice(CpuEngine.AVX512, () -> 1024))).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"SkylakeX, AVX512", "Haswell, AVX2", "Zen, AVX2", "Barcelona, PORTABLE"})
  void openBlasCoresAreKnownByTheirVectors(String core, CpuEngine width) {
    assertThat(OpenBlasGemm.widthOf(core)).isEqualTo(width);
  }
}
