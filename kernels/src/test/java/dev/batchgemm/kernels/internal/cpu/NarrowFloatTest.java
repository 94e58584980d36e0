package dev.batchgemm.kernels.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.CpuGemm;
import java.util.stream.IntStream;
import org.bytedeco.javacpp.ShortPointer;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class NarrowFloatTest {
  private static final int PATTERNS = 1 << 16;

  @ParameterizedTest
  @CsvSource({
    "HALF, 1, 3c00",
    "HALF, -2, c000",
    "HALF, 65519, 7bff",
    "HALF, 65520, 7c00",
    "HALF, 2049, 6800",
    "HALF, 2051, 6802",
    "HALF, 0x1p-24, 0001",
    "HALF, 0x1p-25, 0000",
    "HALF, -0.0, 8000",
    "HALF, -Infinity, fc00",
    "BFLOAT16, 1, 3f80",
    "BFLOAT16, 257, 4380",
    "BFLOAT16, 259, 4382",
    "BFLOAT16, 1e39, 7f80"
  })
  void roundsToNearestWithTiesToEven(NarrowFloat format, double value, String bits) {
    assertThat(format.encode(value)).isEqualTo((short) Integer.parseInt(bits, 16));
  }

  /** Times 1.5 is exact in float, and gives ties, subnormals and overflow once narrowed. */
  @ParameterizedTest
  @EnumSource(names = {"HALF", "BFLOAT16"})
  void everyEngineConvertsEveryBitPatternAlike(ElementType type) {
    NarrowFloat format = NarrowFloat.valueOf(type.name());
    try (ShortPointer a = new ShortPointer(PATTERNS);
        ShortPointer b = new ShortPointer(new short[] {format.encode(1.5)});
        ShortPointer c = new ShortPointer(PATTERNS)) {
      IntStream.range(0, PATTERNS).forEach(i -> a.put(i, (short) i));
      for (CpuEngine engine : CpuDevice.engines()) {
        c.zero();
        CpuGemm.plan(
                new CpuDevice(engine, () -> 1),
                new GemmProblem(
                    type,
                    1,
                    1,
                    1,
                    PATTERNS,
                    1,
                    Scalar.ONE,
                    Operand.strided(a.address(), 1, 1, 1),
                    Operand.strided(b.address(), 1, 1, 0),
                    Scalar.ZERO,
                    Operand.strided(c.address(), 1, 1, 1)))
            .run();
        IntStream wrong =
            IntStream.range(0, PATTERNS)
                .filter(
                    i -> {
                      double expected =
                          format.decode(format.encode(format.decode((short) i) * 1.5));
                      return Double.compare(format.decode(c.get(i)) + 0.0, expected + 0.0) != 0;
                    });
        assertThat(wrong.limit(5)).as(engine.label()).isEmpty();
      }
    }
  }
}
