package dev.batchgemm.tests.suite;

import static dev.batchgemm.ops.GemmOptions.DEFAULT;
import static dev.batchgemm.tests.suite.Sample.dims;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import dev.batchgemm.kernels.Op;
import dev.batchgemm.ops.Explanation;
import dev.batchgemm.tests.suite.Gemm.Batches;
import dev.batchgemm.tests.suite.Gemm.Kind;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** Views, broadcasting and overlap. */
public interface ViewTests extends OnTarget {
  @Test
  default void anyViewsBroadcastAndOnlySplitComplexNumbersAreCopied() {
    target()
        .forSeeds(
            1000,
            random -> {
              long[] size = random.longs(3, 1, random.nextBoolean() ? 5 : 13).toArray();
              Batches batches = Batches.broadcast(random);
              Gemm gemm = Kind.any(random).strided(random, batches, size[0], size[1], size[2]);
              Explanation explanation = gemm.check(target());
              assertThat(explanation.engine()).isIn(target().smallEngines());
              assertThat(explanation.copies())
                  .allMatch(copy -> gemm.options().isComplex() && copy.contains("split complex"));
            });
  }

  @Test
  default void aNewResultIsDenseAndRight() {
    target()
        .forSeeds(
            100,
            random -> {
              long[] size = random.longs(3, 1, 9).toArray();
              Batches batches = Batches.broadcast(random);
              Gemm gemm = Kind.any(random).strided(random, batches, size[0], size[1], size[2]);
              var options = gemm.options().withBeta(0);
              INDArray c = target().multiply(gemm.a().array(), gemm.b().array(), null, options);
              assertThat(c.shape()).isEqualTo(gemm.c().shape());
              assertThat(c.dataType()).isEqualTo(gemm.a().buffer().dataType());
              new Reference(gemm.a(), gemm.b(), gemm.c(), options).check(c.data().asDouble(), gemm);
            });
  }

  @Test
  default void operandsThatShareOneBufferInAnyWayGiveTheRightAnswer() {
    target()
        .forSeeds(
            400,
            random -> {
              long[] size = random.longs(3, 1, 5).toArray();
              Kind kind = Kind.any(random);
              Gemm apart =
                  kind.strided(random, Batches.broadcast(random), size[0], size[1], size[2]);
              long room = apart.a().buffer().length() + apart.b().buffer().length();
              INDArray all =
                  Sample.dense(random, kind.dataType(), 0, room + apart.c().buffer().length())
                      .buffer();
              new Gemm(in(all, apart.a()), in(all, apart.b()), in(all, apart.c()), kind.options())
                  .checkAsItIs(target());
            });
  }

  @Test
  default void interleavedViewsOfOneBufferAreNotCopied() {
    INDArray all = Sample.dense(new Random(1), FLOAT, 0, 500, 4, 3, 4).buffer();
    long[] shape = dims(500, 4, 4);
    long[] stride = dims(48, 12, 1);
    Sample a = new Sample(all, shape, stride, 0);
    Sample b = new Sample(all, shape, stride, 8);
    assertThat(
            new Gemm(a, b, new Sample(all, shape, stride, 4), DEFAULT)
                .checkAsItIs(target())
                .copies())
        .isEmpty();
    assertThat(
            new Gemm(a, b, new Sample(all, shape, stride, 5), DEFAULT)
                .checkAsItIs(target())
                .copies())
        .containsExactly("C is copied, as it overlaps an input");
  }

  @Test
  default void stridesMapOntoLeadingDimensions() {
    INDArray all = Nd4j.create(FLOAT, 4000);
    INDArray a = new Sample(all, dims(9, 3, 4), dims(50, 7, 1), 0).array();
    INDArray b = new Sample(all, dims(4, 5), dims(1, 6), 500).array();
    Explanation plan = target().explain(a, b, null, DEFAULT);
    assertThat(dims(plan.lda(), plan.lda2(), plan.ldb(), plan.ldb2(), plan.ldc(), plan.ldc2()))
        .containsExactly(7, 50, 6, 0, 5, 15);
    assertThat(plan.toString()).contains(plan.engine(), "lda=7 lda2=50", "nothing is copied");
  }

  @Test
  default void batchAxesFoldWhereTheyCanAndAllGoToTheEngineAtOnce() {
    INDArray dense = Nd4j.create(FLOAT, 6, 1, 7, 3, 3);
    Explanation folded = target().explain(dense, dense, null, DEFAULT.withOps(Op.T, Op.N));
    assertThat(dims(folded.batch(), folded.calls())).containsExactly(42, 1);

    INDArray heads = Nd4j.create(FLOAT, 50, 3, 4, 3).permute(0, 2, 1, 3);
    Explanation apart = target().explain(heads, heads, null, DEFAULT);
    assertThat(dims(apart.batch(), apart.calls(), apart.lda2())).containsExactly(200, 1, 36);
    assertThat(apart.copies()).isEmpty();
  }

  private static Sample in(INDArray buffer, Sample layout) {
    return new Sample(buffer, layout.shape(), layout.stride(), layout.offset());
  }
}
