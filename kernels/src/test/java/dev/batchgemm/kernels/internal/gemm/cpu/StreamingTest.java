package dev.batchgemm.kernels.internal.gemm.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Batches larger than any cache, whose results leave by streaming stores. */
class StreamingTest {
  private static final int BYTES = 100 << 20;
  private static final int MARGIN = 256;
  private static final int SLICES = 128;

  /** Enough for any processor to stream. */
  private static final int THREADS = 11;

  private static final List<ElementType> UNCONVERTED =
      List.of(
          ElementType.FLOAT,
          ElementType.DOUBLE,
          ElementType.COMPLEX_FLOAT,
          ElementType.COMPLEX_DOUBLE);

  private static final Path CPU_INFO = Path.of("/proc/cpuinfo");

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
    "FLOAT, 1, 1, 1, NN, 1",
    "FLOAT, 3, 3, 3, TN, -2",
    "FLOAT, 5, 5, 5, NN, 1",
    "FLOAT, 7, 7, 7, TN, 1",
    "FLOAT, 2, 9, 5, NN, 1",
    "FLOAT, 1, 1, 200, NN, 1",
    "FLOAT, 3, 9, 17, NT, 1",
    "FLOAT, 5, 20, 17, NN, 1",
    "FLOAT, 19, 5, 1, NN, 1",
    "FLOAT, 13, 11, 6, TT, 1",
    "FLOAT, 16, 3, 9, NT, 1",
    "FLOAT, 17, 9, 22, NN, 1",
    "FLOAT, 24, 8, 3, NN, 1",
    "FLOAT, 45, 3, 5, NT, 1",
    "FLOAT, 12, 13, 14, SN, 1",
    "FLOAT, 12, 13, 14, NS, 1",
    "DOUBLE, 9, 9, 9, NN, 0.5",
    "DOUBLE, 9, 9, 9, NN, 1",
    "DOUBLE, 11, 6, 5, TN, 1",
    "DOUBLE, 17, 9, 6, NN, 1",
    "DOUBLE, 20, 1, 21, NN, 1",
    "DOUBLE, 120, 110, 2, NN, 1",
    "COMPLEX_FLOAT, 5, 5, 5, TN, 1",
    "COMPLEX_FLOAT, 11, 9, 7, NN, 1",
    "COMPLEX_DOUBLE, 5, 8, 4, NN, 1",
    "COMPLEX_DOUBLE, 6, 7, 3, NN, 3",
    "HALF, 21, 9, 2, NN, 1",
    "BFLOAT16, 1, 1, 128, NN, 2"
  })
  void batchHasTheBitsOfItsSlicesAndWritesNothingElse(
      ElementType type, long m, long n, long k, String forms, double alpha) throws IOException {
    for (CpuEngine engine : streamingEngines()) {
      String route = compareWithSlices(engine, type, m, n, k, forms, alpha);
      if (!isZen1() || k <= 3) {
        assertThat(route).as("the route on %s", engine).contains("streaming");
      }
    }
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("streamingEngines")
  void soHasAnyShapeThatStreamsFromTheRegisters(CpuEngine engine) {
    Random random = new Random(5);
    StringBuilder routes = new StringBuilder();
    for (int i = 0; i < 40; i++) {
      ElementType type = UNCONVERTED.get(random.nextInt(UNCONVERTED.size()));
      long m = 1 + random.nextInt(192 / type.bytes());
      long n = 1 + random.nextInt(16);
      long k = 1 + random.nextInt(16);
      String forms = "" + "NNTSU".charAt(random.nextInt(5)) + "NNTS".charAt(random.nextInt(4));
      routes.append(compareWithSlices(engine, type, m, n, k, forms, 1));
    }
    assertThat(routes).contains((engine == CpuEngine.AVX2 ? "sweep" : "panel") + " kernel, stream");
  }

  /** The first batch ends in a box of one matrix, whose result is shorter than a vector. */
  @ParameterizedTest
  @CsvSource({"FLOAT, 2, 1, 8, 472001", "FLOAT, 15, 15, 15, 18001", "DOUBLE, 3, 3, 3, 230003"})
  void soHasABatchOfTwoAxes(ElementType type, long m, long n, long k, long length)
      throws IOException {
    long bytes = 2 * length * m * n * type.bytes() + 2 * MARGIN;
    Operand a = Operand.strided(inputs.address(), 1, m, 2 * m * k);
    Operand b = Operand.strided(inputs.address() + 48, 1, k, 2 * k * n);
    Operand c = Operand.strided(whole.address() + MARGIN, 1, m, m * n);
    var along = new GemmProblem(type, m, n, k, length, 1, Scalar.ONE, a, b, Scalar.ZERO, c);
    Axis across = new Axis(2, m * k, k * n, length * m * n);
    GemmProblem problem =
        along.over(List.of(new Axis(length, 2 * m * k, 2 * k * n, m * n), across));
    for (CpuEngine engine : streamingEngines()) {
      CpuDevice device = new CpuDevice(engine, () -> THREADS);
      Pointer.memset(whole, -1, bytes);
      Pointer.memset(sliced, -1, bytes);

      CpuGemm.plan(device, problem).run();
      for (long q = 0; q < 2; q++) {
        long step = q * type.bytes();
        GemmProblem half =
            along.withOperands(
                a.at(a.address() + step * m * k),
                b.at(b.address() + step * k * n),
                c.at(sliced.address() + MARGIN + step * length * m * n));
        for (long i = 0; i < SLICES; i++) {
          CpuGemm.plan(device, slice(half, length * i / SLICES, length * (i + 1) / SLICES)).run();
        }
      }

      assertThat(Pointer.memcmp(whole, sliced, bytes)).as("%s: %s", engine, problem).isZero();
      assertThat(CpuGemm.plan(device, problem).route().reason())
          .contains(isZen1() && m == 15 ? "kernel, in boxes" : "streaming, in boxes");
    }
  }

  @ParameterizedTest(allowZeroInvocations = true)
  @MethodSource("streamingEngines")
  @EnabledOnOs(OS.LINUX)
  void fewThreadsStreamExceptOnSkylakeServers(CpuEngine engine) throws IOException {
    String cpu = Files.readString(CPU_INFO);
    boolean isSkylake = cpu.contains("avx512bw") && !cpu.contains("avx512vbmi");
    assertThat(streams(engine, 2, BYTES)).isEqualTo(!isSkylake);
  }

  @Test
  void thePortableEngineNeverStreams() {
    assumeTrue(EnginesTest.engines().contains(CpuEngine.PORTABLE));
    assertThat(streams(CpuEngine.PORTABLE, THREADS, BYTES)).isFalse();
  }

  static List<CpuEngine> streamingEngines() {
    return EnginesTest.engines().stream().filter(engine -> engine != CpuEngine.PORTABLE).toList();
  }

  /** Returns a size a little past this processor's caches. A larger one would only take longer. */
  private static long bytesThatStream(CpuEngine engine) {
    long bytes = BYTES / 8;
    while (bytes < BYTES && !streams(engine, THREADS, bytes * 0.98)) {
      bytes *= 2;
    }
    return bytes;
  }

  private static boolean streams(CpuEngine engine, int threads, double bytes) {
    Operand x = input(64, 3, 3, 'N');
    long batch = (long) (bytes / (3 * 9 * Float.BYTES));
    var large =
        new GemmProblem(ElementType.FLOAT, 3, 3, 3, batch, 1, Scalar.ONE, x, x, Scalar.ZERO, x);
    CpuDevice device = new CpuDevice(engine, () -> threads);
    return CpuGemm.plan(device, large).route().reason().contains("streaming");
  }

  /** That streams only from a buffer, and so not where the arithmetic is heavy. */
  private static boolean isZen1() throws IOException {
    String cpu = OS.LINUX.isCurrentOs() ? Files.readString(CPU_INFO) : "";
    return cpu.contains("cpu family\t: 23\n") && !cpu.contains("clwb");
  }

  /** Returns the route of the whole batch. */
  private static String compareWithSlices(
      CpuEngine engine, ElementType type, long m, long n, long k, String forms, double alpha) {
    Operand a = input(inputs.address(), m, k, forms.charAt(0));
    Operand b = input(inputs.address() + 48, k, n, forms.charAt(1));
    long batch =
        bytesThatStream(engine) / ((a.batchStride() + b.batchStride() + m * n) * type.bytes());
    long bytes = batch * m * n * type.bytes() + 2 * MARGIN;
    long start = MARGIN - (batch + engine.ordinal()) % 16 * Parts.bytes(type);
    Operand c = Operand.strided(whole.address() + start, 1, m, m * n);
    GemmProblem problem =
        new GemmProblem(type, m, n, k, batch, 1, Scalar.of(alpha), a, b, Scalar.ZERO, c);
    CpuDevice device = new CpuDevice(engine, () -> THREADS);
    Pointer.memset(whole, -1, bytes);
    Pointer.memset(sliced, -1, bytes);

    CpuGemm.plan(device, problem).run();
    GemmProblem again = problem.withOperands(a, b, c.at(sliced.address() + start));
    for (long i = 0; i < SLICES; i++) {
      CpuGemm.plan(device, slice(again, batch * i / SLICES, batch * (i + 1) / SLICES)).run();
    }

    assertThat(CpuGemm.plan(device, slice(again, 0, batch / SLICES)).route().reason())
        .doesNotContain("streaming");
    assertThat(Pointer.memcmp(whole, sliced, bytes)).as("%s: %s", engine, problem).isZero();
    return CpuGemm.plan(device, problem).route().reason();
  }

  /** The form is N or T for a batch as it is or transposed, and S or U for one shared matrix so. */
  private static Operand input(long address, long rows, long columns, char form) {
    long next = form == 'N' || form == 'T' ? rows * columns : 0;
    return form == 'N' || form == 'S'
        ? Operand.strided(address, 1, rows, next)
        : Operand.strided(address, columns, 1, next);
  }

  private static GemmProblem slice(GemmProblem x, long begin, long end) {
    Operand a = x.a().at(HostMemory.matrix(x.type(), x.a(), begin));
    Operand b = x.b().at(HostMemory.matrix(x.type(), x.b(), begin));
    Operand c = x.c().at(HostMemory.matrix(x.type(), x.c(), begin));
    return new GemmProblem(
        x.type(), x.m(), x.n(), x.k(), end - begin, 1, x.alpha(), a, b, x.beta(), c);
  }
}
