package dev.batchgemm.kernels.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.Operand;
import dev.batchgemm.kernels.internal.Problem;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CpuDeviceTest {
  /** Routing touches no memory, so any address will do. */
  private static Problem dense(ElementType type, long m, long n, long k, long batch) {
    return new Problem(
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
    "2, 2, 2, 20000, 'lane kernel, up to 4 threads'",
    "2, 2, 2, 1000, 'lane kernel, 1 thread'",
    "2, 2, 2, 1, 'panel kernel, 1 thread'",
    "16, 16, 16, 100, 'sweep kernel, 1 thread'",
    "48, 48, 48, 10000, 'sweep kernel, streaming, up to 10 threads'",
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
        new CpuDevice(CpuEngine.AVX2, () -> 10).route(dense(ElementType.FLOAT, m, n, k, batch));
    assertThat(route.engine()).isEqualTo("avx2");
    assertThat(route.reason()).endsWith(plan);
  }

  @Test
  void onlyLargeMatricesOfBlasTypesGoToOpenBlas() {
    for (CpuEngine engine : CpuDevice.engines()) {
      CpuDevice device = new CpuDevice(engine, () -> 1);
      long size = device.openBlasSize();
      assertThat(device.route(dense(ElementType.FLOAT, size, size, size, 2)).engine())
          .isEqualTo(device.usesOpenBlas() ? "openblas" : engine.label());
      assertThat(device.route(dense(ElementType.FLOAT, size, size - 1, size, 2)).engine())
          .isEqualTo(engine.label());
      assertThat(device.route(dense(ElementType.HALF, size, size, size, 2)).engine())
          .isEqualTo(engine.label());
    }
  }

  @Test
  void openBlasIsPassedOverWhereItWasToldToUseNarrowerVectors() {
    assumeTrue("Haswell".equals(System.getenv("OPENBLAS_CORETYPE")));
    assumeTrue(CpuDevice.engines().contains(CpuEngine.AVX512));
    assertThat(new CpuDevice(CpuEngine.AVX2, () -> 1).usesOpenBlas()).isTrue();
    assertThat(new CpuDevice(CpuEngine.AVX512, () -> 1).usesOpenBlas()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"SkylakeX, AVX512", "Haswell, AVX2", "Zen, AVX2", "Barcelona, PORTABLE"})
  void openBlasCoresAreKnownByTheirVectors(String core, CpuEngine width) {
    assertThat(OpenBlasEngine.widthOf(core)).isEqualTo(width);
  }

  @Test
  void engineSettingFallsBackOnlyForAnEngineThatExists() {
    List<CpuEngine> here = List.of(CpuEngine.JAVA, CpuEngine.PORTABLE);
    assertThat(CpuSettings.engine("", here)).isEqualTo(CpuEngine.PORTABLE);
    assertThat(CpuSettings.engine(" Java", here)).isEqualTo(CpuEngine.JAVA);
    assertThat(CpuSettings.engine("avx512", here)).isEqualTo(CpuEngine.PORTABLE);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> CpuSettings.engine("avx3", here))
        .withMessageContaining("batchgemm.cpu is 'avx3'");
  }

  @Test
  void threadSettingIsReadAsOpenMpReadsIt() {
    assertThat(CpuSettings.threadLimit("7")).hasValue(7);
    assertThat(CpuSettings.threadLimit(" 5, 2")).hasValue(5);
    for (String useless : new String[] {null, "", "0", "-1", "many", "99999999999"}) {
      assertThat(CpuSettings.threadLimit(useless)).isEmpty();
    }
  }
}
