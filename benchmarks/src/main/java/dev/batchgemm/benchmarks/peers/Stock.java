package dev.batchgemm.benchmarks.peers;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.report.Column;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.nd4j.linalg.api.ops.executioner.OpExecutioner;
import org.nd4j.linalg.cpu.nativecpu.ops.NativeOpExecutioner;
import org.nd4j.linalg.factory.Nd4j;

/** ND4J without BatchGemm, in the same JVM: its own executioner stands in for ours for a round. */
public final class Stock {
  /** The name under which reports find its time. */
  public static final String NAME = "stock";

  /** How many times as fast we are. */
  public static final Column SPEED_UP = Column.speedUp(NAME);

  private Stock() {}

  /** Made on first use. */
  private static final class Executioner {
    static final OpExecutioner OURS = Nd4j.getExecutioner();
    static final OpExecutioner STOCK = new NativeOpExecutioner();
    static final VarHandle CURRENT = field();

    private static VarHandle field() {
      try {
        return MethodHandles.privateLookupIn(Nd4j.class, MethodHandles.lookup())
            .findStaticVarHandle(Nd4j.class, "OP_EXECUTIONER_INSTANCE", OpExecutioner.class);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException("this ND4J keeps its executioner elsewhere", e);
      }
    }
  }

  /** Returns a contender, and the same calls as they run without BatchGemm. */
  public static List<Contender> against(Contender ours) {
    return List.of(ours, of(ours));
  }

  /**
   * Returns the same calls as they run without BatchGemm. Ours become {@code stock}, and those of
   * another name {@code stock/name}.
   */
  public static Contender of(Contender contender) {
    return contender
        .named(contender.name().equals(Column.OURS) ? NAME : NAME + "/" + contender.name())
        .under(
            () -> {
              Executioner.CURRENT.set(Executioner.STOCK);
              return () -> Executioner.CURRENT.set(Executioner.OURS);
            });
  }
}
