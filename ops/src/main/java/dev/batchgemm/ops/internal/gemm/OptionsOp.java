package dev.batchgemm.ops.internal.gemm;

import dev.batchgemm.ops.GemmOptions;
import dev.batchgemm.ops.internal.arrays.GraphOp;
import org.nd4j.autodiff.samediff.SDVariable;

/** An op whose arguments are in the {@link StoredFormat}. */
public abstract class OptionsOp extends GraphOp {
  OptionsOp() {}

  OptionsOp(GemmOptions options, SDVariable... inputs) {
    super(inputs);
    setOptions(options);
  }

  final void setOptions(GemmOptions options) {
    addIArgument(StoredFormat.integers(options));
    addTArgument(StoredFormat.reals(options));
  }

  final GemmOptions options() {
    return StoredFormat.options(iArgs(), tArgs());
  }

  /** Refuses a format that we cannot read when the graph is loaded, not when it first runs. */
  @Override
  public void configureFromArguments() {
    StoredFormat.options(iArgs(), tArgs());
  }
}
