package dev.batchgemm.kernels.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestWatcher;
import org.nd4j.linalg.factory.Nd4j;

/** Prints and writes what a class of tests found on a GPU, with the paper's table beside cuBLAS. */
final class DeviceReport implements TestWatcher, AfterAllCallback {
  private static final Path FILE = Path.of("target", "device-check.md").toAbsolutePath();
  private static final List<ElementType> TYPES =
      List.of(
          ElementType.FLOAT,
          ElementType.DOUBLE,
          ElementType.COMPLEX_FLOAT,
          ElementType.COMPLEX_DOUBLE);
  private static final int BATCH = 100_000;
  private static final int REPEATS = 20;

  private final StringWriter failures = new StringWriter();
  private int passed;
  private int failed;

  @Override
  public void testSuccessful(ExtensionContext test) {
    passed++;
  }

  @Override
  public void testFailed(ExtensionContext test, Throwable cause) {
    failed++;
    note(test.getRequiredTestMethod().getName(), cause);
  }

  @Override
  public void afterAll(ExtensionContext tests) throws IOException {
    StringBuilder text = new StringBuilder("# BatchGemm's device check\n\n");
    for (String property : List.of("os.name", "os.version", "java.version")) {
      text.append("- %s: %s\n".formatted(property, System.getProperty(property)));
    }
    text.append("- Tests: %d passed, %d failed\n".formatted(passed, failed));
    try {
      CudaDevice device = GpuSuite.activePlatform().device();
      text.append(
          "- GPUs: %d, with peer access: %s\n"
              .formatted(
                  Nd4j.getAffinityManager().getNumberOfDevices(),
                  Nd4j.getAffinityManager().isCrossDeviceAccessSupported()));
      text.append("- %s\n- NVRTC %s\n\n".formatted(device.gpu().traits(), Nvrtc.version()));
      table(device, text);
      if (device.gpu().traits().name().startsWith("Test double")) {
        assertThat(text.toString()).contains("not timed").doesNotContain("GFlop/s");
      }
    } catch (RuntimeException | AssertionError | LinkageError e) {
      note("the table", e);
      throw e;
    } finally {
      System.out.println(text + "\nThe report, to send with a question or a fault, is " + FILE);
      Files.writeString(FILE, text + failures.toString());
    }
  }

  /** A test double computes a corner of the table, for which it has no speed. */
  private static void table(CudaDevice device, StringBuilder text) {
    boolean real = !device.gpu().traits().name().startsWith("Test double");
    text.append(
        real
            ? "GFlop/s of 100,000 products: BatchGemm, and cuBLAS.\n\n"
            : "This GPU is a test double, so the products were checked and not timed.\n\n");
    text.append(
        "| size | float | double | complex float | complex double |\n"
            + "| --- ".repeat(5)
            + "|\n");
    CudaDevice cublas = device.with(new CudaSettings(0, 0, 0));
    for (int size = 1; size <= (real ? 16 : 2); size++) {
      text.append("| " + size);
      for (ElementType type : TYPES) {
        assertThat(DeviceCase.square(type, size).check(device)).isEqualTo("cuda");
        assertThat(DeviceCase.square(type, size).check(cublas)).isEqualTo("cublas");
        double ours = rate(device, type, size, real ? BATCH : 2);
        double theirs = rate(cublas, type, size, real ? BATCH : 2);
        text.append(real ? String.format(Locale.ROOT, " | %.1f, %.1f", ours, theirs) : " | right");
      }
      text.append(" |\n");
    }
  }

  /** Returns the best of some runs, each with its launch and its wait. */
  private static double rate(CudaDevice device, ElementType type, int size, int batch) {
    long bytes = (long) batch * size * size * type.bytes();
    try (Temporaries memory = device.temporaries()) {
      Supplier<Operand> dense = () -> Operand.strided(memory.allocate(bytes), 1, size, size * size);
      Plan plan =
          GemmPlanner.plan(
              device,
              new GemmProblem(
                  type,
                  size,
                  size,
                  size,
                  batch,
                  1,
                  Scalar.ONE,
                  dense.get(),
                  dense.get(),
                  Scalar.ZERO,
                  dense.get()));
      long best = Long.MAX_VALUE;
      for (int run = 0; run < REPEATS; run++) {
        long start = System.nanoTime();
        plan.run();
        device.synchronize();
        best = Math.min(best, System.nanoTime() - start);
      }
      return (type.isComplex() ? 8.0 : 2.0) * batch * size * size * size / best;
    }
  }

  private void note(String what, Throwable cause) {
    failures.append("\n## Failed: " + what + "\n\n```text\n");
    cause.printStackTrace(new PrintWriter(failures));
    failures.append("```\n");
  }
}
