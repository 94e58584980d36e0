package dev.batchgemm.benchmarks.gemm;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ResultCheckTest {
  private static final List<Layout> LAYOUTS =
      List.of(
          Layout.DENSE,
          Layout.PADDED_ROWS,
          Layout.SHARED_B,
          Layout.of("crp", "rc", "rpc"),
          Layout.of("pQrc", "Prqc", "qprc").withAxes(3, 1));

  @Test
  void layoutListsAxesFromSlowestToFastest() {
    Product product = Product.of(FLOAT, 3, 4, 5).withBatch(12);
    Operands x = Operands.of(product.in(Layout.of("prqc", "pQrc", "crqp").withAxes(2, 1)));

    assertThat(x.a().stride()).containsExactly(30, 5, 10, 1);
    assertThat(x.b().shape()).containsExactly(6, 1, 5, 4);
    assertThat(x.c().stride()).containsExactly(1, 6, 12, 36);
  }

  @Test
  void oneChangedBitTellsTwoContendersApart() {
    Operands x = Operands.of(Product.of(FLOAT, 3, 4, 5).withBatch(9).withGeneralFactors());
    Contender ours = Ours.batchMmul(x);
    Runnable nudge = () -> x.c().data().put(107, Math.nextUp(x.c().data().getFloat(107)));

    assertThat(ReleaseSuite.leaveSameBits(x.c(), ours, ours)).isTrue();
    assertThat(ReleaseSuite.leaveSameBits(x.c(), ours, ours.followedBy(nudge))).isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void acceptsTheProductUnderEveryOpAndLayout(ElementType type) {
    for (Product p : Product.of(type, 3, 4, 5).withBatch(9).withGeneralFactors().underAllOps()) {
      for (Layout layout : LAYOUTS) {
        Operands x = Operands.of(p.in(layout));
        assertThatNoException()
            .isThrownBy(() -> new ResultCheck(x).accept(Ours.batchMmul(x).work()));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void refusesAnIdleCallAShortBatchAndAnotherProduct(ElementType type) {
    Product product = Product.of(type, 4, 4, 4).withBatch(9);
    ResultCheck check = new ResultCheck(Operands.of(product));
    check.accept(call(product));

    assertThatIllegalStateException().isThrownBy(() -> check.accept(() -> {}));
    assertThatIllegalStateException().isThrownBy(() -> check.accept(call(product.withBatch(8))));
    assertThatIllegalStateException()
        .isThrownBy(() -> check.accept(call(product.withOps(Op.T, Op.N))));
  }

  private static Runnable call(Product product) {
    return Ours.batchMmul(product).work();
  }
}
