package dev.batchgemm.backend.internal.handlers.einsum;

import dev.batchgemm.backend.internal.OpHandler;
import java.util.List;

/** The handlers of contractions. */
public final class EinsumHandlers {
  private EinsumHandlers() {}

  /** Returns those of our own ops and of ND4J's. */
  public static List<OpHandler> all() {
    return List.of(
        new EinsumHandler(),
        new EinsumGradientHandler(),
        new TensorMmulHandler(),
        new TensorMmulGradientHandler());
  }
}
