package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.ElementType.DOUBLE;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE_ROWS;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.LISTED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.PADDED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.SHARED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.square;
import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.CudaSettings;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import dev.batchgemm.kernels.internal.gemm.GemmPlanner;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.tests.suite.OnTarget;
import java.nio.ByteBuffer;
import java.util.Random;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the op-level suite cannot ask of a GPU: each method, small grids, and raw layouts. */
public interface DeviceTests extends OnTarget {
  /** Returns a GPU of architecture 80 or later, if there is a choice. */
  CudaDevice device();

  @ParameterizedTest
  @EnumSource
  default void everyMethodIsRightAtEverySize(ElementType type) {
    Random random = new Random(type.ordinal());
    for (int size = 1; size <= 32; size++) {
      for (int method = 1; method <= 3; method++) {
        if (random.nextInt(target().thinning() * (size > 16 ? 2 : 1)) == 0) {
          DeviceCase x = square(type, size).batch(3 + 1200 / (size * size));
          assertThat(x.check(device().with(new CudaSettings(32, method, 2)))).isEqualTo("cuda");
        }
      }
    }
  }

  @Test
  default void anyLayoutIsRightByAnyMethodOnAnyGrid() {
    for (int seed = 0; seed < 900; seed += target().thinning()) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      DeviceCase x = DeviceCase.random(random, new int[] {3, 6, 12, 20, 40}[random.nextInt(5)]);
      CudaSettings settings = new CudaSettings(64, random.nextInt(4), random.nextInt(4));
      assertThat(x.check(device().with(settings))).isEqualTo("cuda");
    }
  }

  @Test
  default void anyLayoutIsRightWhenCublasTakesAllThatItCan() {
    int byCublas = 0;
    int cases = 0;
    for (int seed = 0; seed < 400; seed += Math.min(target().thinning(), 8), cases++) {
      Random random = new Random(seed * 0xC2B2AE3D27D4EB4FL);
      DeviceCase x = DeviceCase.random(random, random.nextBoolean() ? 2 : 9);
      x.batch = 1 + random.nextInt(4);
      byCublas += x.check(device().with(new CudaSettings(0, 0, 0))).equals("cublas") ? 1 : 0;
    }
    assertThat(byCublas).isGreaterThan(cases / 4);
  }

  @ParameterizedTest
  @EnumSource
  default void largeMatricesGoToCublasInEveryForm(ElementType type) {
    boolean narrow = type.bytes() == 2;
    if (type == ElementType.BFLOAT16 && device().gpu().traits().architecture() < 80) {
      assertThat(square(type, 40).batch(2).check(device())).isEqualTo("cuda");
      return;
    }
    DeviceCase x = new DeviceCase(type, 40, 8, 16).batch(3).factors(2, -1);
    assertThat(x.check(device())).isEqualTo("cublas");
    assertThat(x.forms(DENSE_ROWS, PADDED, DENSE_ROWS).check(device())).isEqualTo("cublas");
    assertThat(x.forms(SHARED, DENSE, DENSE).check(device())).isEqualTo("cublas");
    assertThat(x.forms(DENSE, SHARED, DENSE).check(device())).isEqualTo("cublas");
    assertThat(x.forms(LISTED, LISTED, LISTED).check(device()))
        .isEqualTo(narrow ? "cuda" : "cublas");
    assertThat(x.forms(DENSE, DENSE_ROWS, DENSE).terms(3).check(device())).isEqualTo("cublas");
  }

  @Test
  default void aLongSumIsSplitAndRight() {
    DeviceCase x = square(DOUBLE, 3).batch(2).terms(2001).factors(2, 3);
    assertThat(x.route(device()).reason()).contains("summed in 125 parts");
    x.check(device());
  }

  @ParameterizedTest
  @EnumSource(names = {"FLOAT", "COMPLEX_DOUBLE", "HALF"})
  default void bitsDoNotDependOnMethodGridOrBatch(ElementType type) {
    for (int terms : new int[] {1, 70}) {
      ByteBuffer first = firstResult(type, terms, 1, CudaSettings.DEFAULT);
      for (int method = 1; method <= 3; method++) {
        assertThat(firstResult(type, terms, 4, new CudaSettings(32, method, method)))
            .isEqualTo(first);
      }
    }
  }

  @Test
  default void factorsOnTheDeviceMayBeZero() {
    for (int size : new int[] {5, 40}) {
      for (double[] factors : new double[][] {{0, 2}, {2, 0}, {0, 0}}) {
        DeviceCase x = square(FLOAT, size).factors(factors[0], factors[1]).batch(2);
        x.factorsOnDevice = true;
        x.check(device());
      }
    }
  }

  /** Multiplies 5 x 5 matrices of fractions, whose sums round, and returns matrix 0 of C. */
  private ByteBuffer firstResult(ElementType type, int terms, int batch, CudaSettings settings) {
    int matrix = 25 * type.bytes();
    ByteBuffer input = ByteBuffer.allocateDirect((batch * terms + 1) * matrix);
    Random random = new Random(1);
    for (int at = 0; at < input.capacity(); at += Parts.bytes(type)) {
      HostMemory.write(type, new Pointer(input).address() + at, random.nextGaussian());
    }
    Gpu gpu = device().gpu();
    long memory = gpu.allocate(input.capacity() + batch * matrix);
    gpu.upload(input, memory, 0);
    Operand a = Operand.strided(memory, 1, 5, 25 * terms).withTermStride(25);
    Operand c = Operand.strided(memory + input.capacity(), 1, 5, 25);
    GemmProblem problem =
        new GemmProblem(
            type, 5, 5, 5, batch, terms, Scalar.of(0.3), a, a.at(memory + matrix), Scalar.ZERO, c);
    GemmPlanner.plan(device().with(settings).onStream(0), problem).run();
    ByteBuffer result = ByteBuffer.allocateDirect(matrix);
    gpu.download(c.address(), result, 0);
    gpu.free(memory);
    return result;
  }
}
