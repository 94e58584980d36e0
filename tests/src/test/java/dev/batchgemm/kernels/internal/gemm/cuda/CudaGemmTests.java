package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.ElementType.COMPLEX_FLOAT;
import static dev.batchgemm.kernels.ElementType.FLOAT;
import static dev.batchgemm.kernels.Scalar.ONE;
import static dev.batchgemm.kernels.Scalar.ZERO;
import static dev.batchgemm.kernels.internal.cpu.HostMemory.pointer;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.DENSE_ROWS;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.LISTED;
import static dev.batchgemm.kernels.internal.gemm.cuda.DeviceCase.Form.PADDED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.cuda.CudaGemm;
import dev.batchgemm.kernels.cuda.CudaGemms;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import dev.batchgemm.kernels.internal.cuda.Mirror;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's two interfaces on device memory. */
public interface CudaGemmTests {
  CudaDevice device();

  /** docs/cuda.md quotes the call. */
  @Test
  default void eachMatrixTimesItsTranspose() {
    CudaGemm gemm = CudaGemms.on(device());
    try (Mirror memory = new Mirror(device(), 64)) {
      memory.image().asFloatBuffer().put(new float[] {1, 2, 3, 4, 5, 0, 0, 6});
      memory.upload();
      Pointer a = pointer(memory.device());
      Pointer c = pointer(memory.device() + 32);
      int batch = 2;
      // C = A * A', for matrices of 2 x 2 that follow one another: lda is 2, and lda2 is 4.
      gemm.uniform(FLOAT, 'N', 'T', 2, 2, 2, ONE, a, 2, 4, a, 2, 4, ZERO, c, 2, 4, batch);
      gemm.synchronize();
      float[] found = new float[8];
      memory.download().asFloatBuffer().get(8, found);
      assertThat(found).containsExactly(10, 14, 14, 20, 25, 0, 0, 36);
    }
  }

  @ParameterizedTest
  @CsvSource({"N,N", "N,T", "n,C", "T,N", "t,t", "T,C", "C,n", "c,T", "C,c"})
  default void uniformTakesEveryOpWithFactorsByValueOrOnTheDevice(char opA, char opB) {
    CudaGemm gemm = CudaGemms.on(device());
    boolean plainA = Character.toUpperCase(opA) == 'N';
    boolean plainB = Character.toUpperCase(opB) == 'N';
    DeviceCase x = new DeviceCase(COMPLEX_FLOAT, 3, 4, 5);
    x.forms(plainA ? PADDED : DENSE_ROWS, plainB ? PADDED : DENSE_ROWS, PADDED);
    x.conjugateA = Character.toUpperCase(opA) == 'C';
    x.conjugateB = Character.toUpperCase(opB) == 'C';
    x.alpha = new Scalar(2, -1);
    x.beta = new Scalar(0, 3);
    x.check(
        device(),
        (p, at) ->
            gemm.uniform(
                x.type,
                opA,
                opB,
                3,
                4,
                5,
                x.alpha,
                start(p.a()),
                ld(p.a()),
                p.a().batchStride(),
                start(p.b()),
                ld(p.b()),
                p.b().batchStride(),
                x.beta,
                start(p.c()),
                4,
                16,
                x.batch));
    x.check(
        device(),
        (p, at) ->
            gemm.uniform(
                x.type,
                opA,
                opB,
                3,
                4,
                5,
                pointer(at.alpha()),
                start(p.a()),
                ld(p.a()),
                p.a().batchStride(),
                start(p.b()),
                ld(p.b()),
                p.b().batchStride(),
                pointer(at.beta()),
                start(p.c()),
                4,
                16,
                x.batch));
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 35})
  default void pointerArrayTakesFactorsByValueOrOnTheDevice(int m) {
    CudaGemm gemm = CudaGemms.on(device());
    DeviceCase x = new DeviceCase(FLOAT, m, 2, 7).forms(LISTED, LISTED, LISTED).factors(2, -1);
    x.check(
        device(),
        (p, at) ->
            gemm.pointerArray(
                FLOAT,
                'N',
                'N',
                m,
                2,
                7,
                x.alpha,
                start(p.a()),
                m + 1,
                start(p.b()),
                8,
                x.beta,
                start(p.c()),
                m + 1,
                x.batch));
    x.check(
        device(),
        (p, at) ->
            gemm.pointerArray(
                FLOAT,
                'N',
                'N',
                m,
                2,
                7,
                pointer(at.alpha()),
                start(p.a()),
                m + 1,
                start(p.b()),
                8,
                pointer(at.beta()),
                start(p.c()),
                m + 1,
                x.batch));
  }

  @Test
  default void withNoProductTheInputsMayBeNullAndAlphaInfinite() {
    CudaGemm gemm = CudaGemms.on(device());
    Pointer none = new Pointer();
    Scalar infinite = Scalar.of(Double.POSITIVE_INFINITY);
    DeviceCase x = new DeviceCase(FLOAT, 2, 3, 0).factors(1, 3);
    x.check(
        device(),
        (p, at) ->
            gemm.uniform(
                FLOAT,
                'N',
                'N',
                2,
                3,
                0,
                infinite,
                none,
                2,
                0,
                none,
                1,
                0,
                x.beta,
                start(p.c()),
                2,
                6,
                x.batch));
    x.check(
        device(),
        (p, at) ->
            gemm.uniform(
                FLOAT,
                'N',
                'N',
                2,
                3,
                0,
                pointer(at.alpha()),
                none,
                2,
                0,
                none,
                1,
                0,
                pointer(at.beta()),
                start(p.c()),
                2,
                6,
                x.batch));
  }

  @Test
  default void aResultThatOverlapsItsInputsIsRight() {
    int count = 3000;
    ByteBuffer values = ByteBuffer.allocateDirect(4 * count + 4).order(ByteOrder.nativeOrder());
    for (int i = 0; i < count; i++) {
      values.putFloat(4 * i, i);
    }
    Gpu gpu = device().gpu();
    long memory = gpu.allocate(values.capacity());
    gpu.upload(values, memory, 0);
    Pointer a = pointer(memory);
    CudaGemms.on(device())
        .uniform(
            FLOAT,
            'N',
            'N',
            1,
            1,
            1,
            ONE,
            a,
            1,
            1,
            a,
            1,
            1,
            ZERO,
            pointer(memory + 4),
            1,
            1,
            count);
    gpu.download(memory, values, 0);
    gpu.free(memory);
    for (int i = 0; i < count; i++) {
      assertThat(values.getFloat(4 * i + 4)).isEqualTo(i * i);
    }
  }

  @Test
  default void badArgumentsAreRefusedByName() {
    CudaGemm gemm = CudaGemms.on(device());
    Pointer x = pointer(4096);
    Pointer odd = pointer(4098);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> gemm.uniform(FLOAT, 'N', 'N', 2, 2, 2, ONE, x, 1, 4, x, 2, 4, ZERO, x, 2, 4, 3))
        .withMessageContaining("A's leading dimension is 1");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> gemm.uniform(FLOAT, 'N', 'N', 2, 2, 2, ONE, x, 2, 4, odd, 2, 4, ZERO, x, 2, 4, 3))
        .withMessageContaining("B is at address 0x1002");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> gemm.uniform(FLOAT, 'N', 'N', 2, 2, 2, ONE, x, 2, 4, x, 2, 4, ZERO, x, 2, 3, 3))
        .withMessageContaining("not to overlap");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                gemm.uniform(
                    FLOAT, 'N', 'N', 2, 2, 2, x, x, 2, 4, x, 2, 4, new Pointer(), x, 2, 4, 3))
        .withMessageContaining("beta is at address 0x0");
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                gemm.pointerArray(
                    FLOAT,
                    'N',
                    'N',
                    2,
                    2,
                    2,
                    ONE,
                    x,
                    2,
                    x,
                    2,
                    ZERO,
                    new BytePointer(x).capacity(16),
                    2,
                    3))
        .withMessageContaining("C's list has 16 bytes");
  }

  private static Pointer start(Operand x) {
    return pointer(x.address());
  }

  private static long ld(Operand x) {
    return Math.max(x.rowStride(), x.columnStride());
  }
}
