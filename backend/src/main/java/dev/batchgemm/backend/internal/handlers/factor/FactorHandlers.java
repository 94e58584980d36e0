package dev.batchgemm.backend.internal.handlers.factor;

import dev.batchgemm.backend.internal.OpHandler;
import java.util.ArrayList;
import java.util.List;

/** The handlers of this family. */
public final class FactorHandlers {
  private FactorHandlers() {}

  /** Returns those of our own ops and those of ND4J's. */
  public static List<OpHandler> all() {
    List<OpHandler> all = new ArrayList<>();
    all.add(new FactorHandler());
    all.add(new FactorGradientHandler());
    all.addAll(StockSolvers.handlers());
    all.addAll(StockDecomposition.handlers());
    return all;
  }
}
