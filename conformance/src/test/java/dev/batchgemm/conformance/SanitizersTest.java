package dev.batchgemm.conformance;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cpu.CpuGemm;
import org.bytedeco.javacpp.FloatPointer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Shows that the sanitizers watch the kernels in this build, so that a clean suite means something.
 */
@Tag("sanitizers")
class SanitizersTest {
  private static final int SIZE = 8;

  @Test
  void readPastABufferIsReported() throws Exception {
    Command.Outcome outcome = misuse("short");

    assertThat(outcome.status()).isNotZero();
    assertThat(outcome.output())
        .contains("AddressSanitizer: heap-buffer-overflow", "jniNativeKernels");
  }

  @Test
  void undefinedBehaviourIsReported() throws Exception {
    Command.Outcome outcome = misuse("misaligned");

    assertThat(outcome.status()).isNotZero();
    assertThat(outcome.output()).contains("runtime error:", "misaligned address");
  }

  private static Command.Outcome misuse(String how) throws Exception {
    return new Command(Command.JAVA, "-cp", Command.CLASS_PATH, Misuse.class.getName(), how).run();
  }

  /** Hands an engine a B that no public entry point would let through. */
  static final class Misuse {
    public static void main(String[] arguments) {
      boolean isShort = arguments[0].equals("short");
      try (FloatPointer a = new FloatPointer(SIZE * SIZE).zero();
          FloatPointer b = new FloatPointer(SIZE * SIZE + (isShort ? -1 : 1)).zero();
          FloatPointer c = new FloatPointer(SIZE * SIZE)) {
        Operand right = dense(b.address() + (isShort ? 0 : 1));
        GemmProblem problem =
            new GemmProblem(
                ElementType.FLOAT,
                SIZE,
                SIZE,
                SIZE,
                1,
                1,
                Scalar.ONE,
                dense(a.address()),
                right,
                Scalar.ZERO,
                dense(c.address()));
        CpuGemm.plan(CpuDevice.preferred(() -> 1), problem).run();
      }
    }

    private static Operand dense(long address) {
      return Operand.strided(address, 1, SIZE, SIZE * SIZE);
    }
  }
}
