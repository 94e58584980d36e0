package dev.batchgemm.backend.internal.handlers;

import dev.batchgemm.backend.internal.OpHandler;
import dev.batchgemm.backend.internal.handlers.einsum.EinsumHandlers;
import dev.batchgemm.backend.internal.handlers.factor.FactorHandlers;
import dev.batchgemm.backend.internal.handlers.gemm.GemmHandlers;
import dev.batchgemm.backend.internal.handlers.pairwise.PairwiseHandler;
import java.util.ArrayList;
import java.util.List;

/** The handlers of this module. They are not services, so that shading cannot lose them. */
public final class Handlers {
  private Handlers() {}

  /** Returns the handlers of every family. */
  public static List<OpHandler> all() {
    List<OpHandler> all = new ArrayList<>();
    all.addAll(GemmHandlers.all());
    all.addAll(EinsumHandlers.all());
    all.addAll(FactorHandlers.all());
    all.addAll(PairwiseHandler.all());
    return all;
  }
}
