package dev.batchgemm.backend.internal.handlers.gemm;

import dev.batchgemm.backend.internal.OpHandler;
import java.util.List;

/** The handlers of products. */
public final class GemmHandlers {
  private GemmHandlers() {}

  /** Returns those of our own ops and of ND4J's. */
  public static List<OpHandler> all() {
    return List.of(
        new BatchGemmHandler(),
        new BatchGemmGradientHandler(),
        new MatmulHandler(),
        new MatmulGradientHandler(),
        new ListHandler());
  }
}
