package dev.batchgemm.kernels.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.Operand;
import dev.batchgemm.kernels.internal.Parts;
import dev.batchgemm.kernels.internal.Problem;
import java.util.Random;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Batches larger than any cache, whose results leave by streaming stores. */
class StreamingTest {
  private static final int BYTES = 100 << 20;
  private static final int MARGIN = 256;
  private static final int SLICES = 128;

  private static BytePointer inputs;
  private static BytePointer whole;
  private static BytePointer sliced;

  /** Every pair of bytes is the top of an ordinary number of any type. */
  @BeforeAll
  static void allocate() {
    byte[] period = new byte[2 * 65_521];
    new Random(1).nextBytes(period);
    for (int i = 1; i < period.length; i += 2) {
      period[i] = (byte) (period[i] & 0x80 | 0x3f);
    }
    inputs = new BytePointer((long) BYTES + period.length);
    for (long at = 0; at < BYTES; at += period.length) {
      inputs.position(at).put(period);
    }
    whole = new BytePointer((long) BYTES + 2 * MARGIN);
    sliced = new BytePointer(whole.capacity());
  }

  @AfterAll
  static void free() {
    inputs.close();
    whole.close();
    sliced.close();
  }

  @ParameterizedTest
  @CsvSource({
    "FLOAT, 1, 1, 1, false, 1",
    "FLOAT, 3, 3, 3, true, -2",
    "FLOAT, 7, 7, 7, true, 1",
    "FLOAT, 1, 1, 200, false, 1",
    "FLOAT, 19, 5, 1, false, 1",
    "DOUBLE, 9, 9, 9, false, 0.5",
    "DOUBLE, 11, 6, 5, true, 1",
    "DOUBLE, 17, 9, 6, false, 1",
    "DOUBLE, 20, 1, 21, false, 1",
    "DOUBLE, 120, 110, 2, false, 1",
    "COMPLEX_FLOAT, 5, 5, 5, true, 1",
    "COMPLEX_DOUBLE, 6, 7, 3, false, 3",
    "HALF, 21, 9, 2, false, 1",
    "BFLOAT16, 1, 1, 128, false, 2"
  })
  void batchHasTheBitsOfItsSlicesAndWritesNothingElse(
      ElementType type, long m, long n, long k, boolean transposed, double alpha) {
    long batch = BYTES / ((m * k + k * n + m * n) * type.bytes());
    long bytes = batch * m * n * type.bytes() + 2 * MARGIN;
    Operand a =
        transposed
            ? Operand.strided(inputs.address(), k, 1, m * k)
            : Operand.strided(inputs.address(), 1, m, m * k);
    Operand b = Operand.strided(inputs.address() + 48, 1, k, k * n);
    Random random = new Random(batch);
    for (CpuEngine engine : EnginesTest.engines()) {
      long start = MARGIN - random.nextInt(16) * Parts.bytes(type);
      Operand c = Operand.strided(whole.address() + start, 1, m, m * n);
      Problem problem =
          new Problem(type, m, n, k, batch, 1, Scalar.of(alpha), a, b, Scalar.ZERO, c);
      CpuDevice device = new CpuDevice(engine, () -> 3);
      Pointer.memset(whole, -1, bytes);
      Pointer.memset(sliced, -1, bytes);

      device.run(problem);
      Problem again = problem.withOperands(a, b, c.at(sliced.address() + start));
      for (long i = 0; i < SLICES; i++) {
        device.run(slice(again, batch * i / SLICES, batch * (i + 1) / SLICES));
      }

      assertThat(device.route(problem).reason().contains("streaming"))
          .as("%s streams", engine)
          .isEqualTo(engine != CpuEngine.PORTABLE);
      assertThat(device.route(slice(again, 0, batch / SLICES)).reason())
          .doesNotContain("streaming");
      assertThat(Pointer.memcmp(whole, sliced, bytes)).as("%s", engine).isZero();
    }
  }

  private static Problem slice(Problem x, long begin, long end) {
    Operand a = x.a().at(HostMemory.matrix(x.type(), x.a(), begin));
    Operand b = x.b().at(HostMemory.matrix(x.type(), x.b(), begin));
    Operand c = x.c().at(HostMemory.matrix(x.type(), x.c(), begin));
    return new Problem(x.type(), x.m(), x.n(), x.k(), end - begin, 1, x.alpha(), a, b, x.beta(), c);
  }
}
