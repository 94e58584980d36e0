package dev.batchgemm.backend.internal;

import java.util.List;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/**
 * Runs an op in place of ND4J's native code. Any number of threads may use a handler at once.
 *
 * <p>Other modules take over stock ops by listing handlers for {@link java.util.ServiceLoader}.
 * They are created while ND4J starts, so their constructors and initialisers must not use it. The
 * off switch, the version check, the self-test and ND4J's profiler apply to them all.
 */
public interface OpHandler {
  /** Returns the name of the op, such as {@code matmul}. */
  String opName();

  /** Returns the other names under which ND4J runs the same op. */
  default List<String> aliases() {
    return List.of();
  }

  /**
   * Returns whether this handler runs the call; if not, ND4J gets it untouched. It may be asked
   * several times for one call, with and without outputs, so it is quick.
   */
  boolean accepts(OpCall call);

  /**
   * Returns whether ND4J's own code gets an accepted call right, so that we take it only for speed.
   * Such a call stays with ND4J where our native kernels are missing.
   */
  default boolean stockIsRight(OpCall call) {
    return false;
  }

  /** Returns the shapes of the outputs of an accepted call, or none to leave them to ND4J. */
  default List<LongShapeDescriptor> outputShapes(OpCall call) {
    return List.of();
  }

  /**
   * Computes a call that was accepted. There are as many outputs as {@link #outputShapes} has, but
   * those that the caller gave may have any shape, type and strides.
   */
  void run(OpCall call, List<INDArray> outputs);

  /** Returns ops whose classes SameDiff is to use when it loads or differentiates their names. */
  default List<DifferentialFunction> opClasses() {
    return List.of();
  }
}
