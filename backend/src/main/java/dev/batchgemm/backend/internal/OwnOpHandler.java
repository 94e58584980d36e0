package dev.batchgemm.backend.internal;

import dev.batchgemm.ops.internal.arrays.GraphOp;
import java.util.List;
import java.util.function.Supplier;
import org.nd4j.autodiff.functions.DifferentialFunction;
import org.nd4j.linalg.api.ops.CustomOpDescriptor;
import org.nd4j.linalg.api.shape.LongShapeDescriptor;

/** Runs one of our own ops, and holds all that ND4J must be told of it. It gets every call. */
public abstract class OwnOpHandler implements OpHandler {
  /** Spells "bgemm", and leaves room for an op's number. */
  private static final long HASHES = 0x6267656d6d000000L;

  private final String name;
  private final CustomOpDescriptor descriptor;
  private final Supplier<GraphOp> op;

  /**
   * Registers an op. Saved graphs hold its name and its number, so neither ever changes.
   *
   * @param name the op's name
   * @param number one that no other op of ours has
   * @param inputs the fewest inputs, or -1 if it takes any number
   * @param outputs how many outputs it has, or -1 if its class says
   * @param op makes the op without arguments, as SameDiff does to load it
   */
  protected OwnOpHandler(String name, int number, int inputs, int outputs, Supplier<GraphOp> op) {
    this.name = name;
    this.op = op;
    this.descriptor =
        CustomOpDescriptor.builder()
            .hash(HASHES + number)
            .numInputs(inputs)
            .numOutputs(outputs)
            .numIArgs(-1)
            .numTArgs(-1)
            .build();
  }

  @Override
  public final String opName() {
    return name;
  }

  @Override
  public final boolean accepts(OpCall call) {
    return true;
  }

  @Override
  public abstract List<LongShapeDescriptor> outputShapes(OpCall call);

  @Override
  public final List<DifferentialFunction> opClasses() {
    return List.of(op.get());
  }

  final CustomOpDescriptor descriptor() {
    return descriptor;
  }
}
