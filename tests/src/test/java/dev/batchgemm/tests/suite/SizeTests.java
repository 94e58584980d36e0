package dev.batchgemm.tests.suite;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.gemm.cpu.CpuGemm;
import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.tests.suite.Gemm.Batches;
import dev.batchgemm.tests.suite.Gemm.Factors;
import dev.batchgemm.tests.suite.Gemm.Kind;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Dense batches of every size. */
public interface SizeTests extends OnTarget {
  @ParameterizedTest
  @EnumSource
  default void everySmallSquareIsRightForEveryOpAndFactor(ElementType type) {
    Random random = new Random(type.ordinal());
    for (int size = 1; size <= 16; size++) {
      // For real numbers C is T again, which two sizes show.
      Op[] all = type.isComplex() || size == 2 || size == 9 ? Op.values() : new Op[] {Op.N, Op.T};
      for (int ops = 0; ops < all.length * all.length; ops++) {
        for (Factors factors : Factors.values()) {
          if (random.nextInt(target().thinning()) == 0) {
            Kind kind = new Kind(type, all[ops / all.length], all[ops % all.length], factors);
            // Enough for whole vectors of tiny matrices, and a rest.
            Batches batch = Batches.of(3 + random.nextInt(3) + 140 / (size * size));
            assertThat(kind.dense(random, batch, size, size, size).check(target()).engine())
                .isIn(target().smallEngines());
          }
        }
      }
    }
  }

  @Test
  default void rectanglesAreRightWithAndWithoutASharedOperand() {
    target()
        .forSeeds(
            800,
            random -> {
              int most = Gemm.pick(random, new Integer[] {4, 8, 16, 16});
              long[] size = random.longs(3, 1, most + 1).toArray();
              Batches batches = perhapsShared(random, 1 + random.nextInt(320 / most));
              Gemm gemm = Kind.any(random).dense(random, batches, size[0], size[1], size[2]);
              assertThat(gemm.check(target()).engine()).isIn(target().smallEngines());
            });
  }

  @Test
  default void mediumAndOddSizesAreRight() {
    target()
        .forSeeds(
            80,
            random -> {
              long[] size = random.longs(3, 1, 72).toArray();
              Batches batches = perhapsShared(random, 1 + random.nextInt(3));
              Kind kind = Kind.any(random);
              checkOnAnyEngine(
                  random.nextInt(3) == 0
                      ? kind.strided(random, batches, size[0], size[1], size[2])
                      : kind.dense(random, batches, size[0], size[1], size[2]));
            });
  }

  @Test
  default void oneLongSideIsRight() {
    target()
        .forSeeds(
            50,
            random -> {
              long[] size = random.longs(3, 1, 7).toArray();
              size[Math.min(random.nextInt(4), 2)] = 200 + random.nextInt(2800);
              Batches batches = perhapsShared(random, 1 + random.nextInt(3));
              checkOnAnyEngine(Kind.any(random).dense(random, batches, size[0], size[1], size[2]));
            });
  }

  @ParameterizedTest
  @EnumSource
  default void largeMatricesAreRight(ElementType type) {
    Random random = new Random(type.ordinal());
    checkOnAnyEngine(Kind.any(random, type).dense(random, Batches.of(2), 131, 150, 139));
    checkOnAnyEngine(Kind.any(random, type).strided(random, Batches.of(2), 133, 129, 130));
  }

  @Test
  default void largeDenseMatricesGoToTheLibrary() {
    int size =
        target().platform().device() instanceof CpuDevice cpu
            ? (int) CpuGemm.openBlasSize(cpu.engine())
            : 300;
    Sample a = Sample.dense(new Random(1), DataType.FLOAT, 3, 2, size + 1, size);
    // Twice the identity, with its columns moved round by one: the product is known exactly.
    float[][] rotation = new float[size][size];
    for (int row = 0; row < size; row++) {
      rotation[row][(row + 1) % size] = 2;
    }
    INDArray b = Nd4j.createFromArray(rotation);
    assertThat(target().explain(a.array(), b, null, GemmOptions.DEFAULT).engine())
        .isIn(target().largeEngines());
    double[] values = a.values();
    double[] expected = new double[values.length];
    Arrays.setAll(expected, at -> 2 * values[at - at % size + (at + size - 1) % size]);
    assertThat(Arrays.mismatch(Sample.valuesOf(target().multiply(a.array(), b)), expected))
        .isEqualTo(-1);
  }

  @Test
  default void batchesForSeveralThreadsAreRight() {
    target()
        .forSeeds(
            16,
            random -> {
              long[] size = random.longs(3, 1, random.nextBoolean() ? 5 : 13).toArray();
              long elements = Math.min(target().maxElements(), 250_000);
              long most = Arrays.stream(size).max().orElseThrow();
              Batches batches = perhapsShared(random, elements / (most * most) + random.nextInt(9));
              Gemm gemm = Kind.any(random).dense(random, batches, size[0], size[1], size[2]);
              assertThat(gemm.check(target()).engine()).isIn(target().smallEngines());
            });
  }

  @Test
  default void aMatrixHasTheSameBitsInAnyBatchAtAnyPlaceAndAlignment() {
    target()
        .forSeeds(
            200,
            random -> {
              long[] size = random.longs(3, 1, random.nextBoolean() ? 5 : 17).toArray();
              Kind kind = Kind.any(random);
              Gemm one = kind.dense(random, Batches.of(1), size[0], size[1], size[2]);
              int batch = 2 + random.nextInt(70);
              Sample a = repeated(one.a(), batch, random);
              Sample b = repeated(one.b(), batch, random);
              Sample c = repeated(one.c(), batch, random);
              GemmOptions options = kind.options();
              target().multiply(a.array(), b.array(), c.array(), options);
              target().multiply(one.a().array(), one.b().array(), one.c().array(), options);
              assertThat(Arrays.mismatch(c.values(), repeated(one.c(), batch, random).values()))
                  .as("the first element that differs in a batch of %d of %s", batch, one)
                  .isEqualTo(-1);
            });
  }

  private void checkOnAnyEngine(Gemm gemm) {
    assertThat(gemm.check(target()).engine())
        .isIn(
            Stream.concat(target().smallEngines().stream(), target().largeEngines().stream())
                .toList());
  }

  private static Batches perhapsShared(Random random, long size) {
    long[] batch = {size};
    int shared = random.nextInt(5);
    return new Batches(shared == 0 ? new long[0] : batch, shared == 1 ? new long[0] : batch, batch);
  }

  private static Sample repeated(Sample one, int batch, Random random) {
    double[] values = one.values();
    long[] shape = one.shape().clone();
    shape[0] = batch;
    int[] next = {0};
    return Sample.filled(
        one.buffer().dataType(),
        shape,
        Sample.denseStrides(shape),
        random.nextInt(17),
        () -> values[next[0]++ % values.length]);
  }
}
