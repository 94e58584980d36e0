package dev.batchgemm.layers;

import dev.batchgemm.layers.internal.grouped.GroupedDense;
import dev.batchgemm.layers.internal.grouped.GroupedParameters;
import java.util.Collection;
import java.util.Objects;
import org.deeplearning4j.exception.DL4JInvalidConfigException;
import org.deeplearning4j.nn.api.Layer;
import org.deeplearning4j.nn.api.ParamInitializer;
import org.deeplearning4j.nn.conf.InputPreProcessor;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.RNNFormat;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.inputs.InputType.InputTypeRecurrent;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.memory.LayerMemoryReport;
import org.deeplearning4j.nn.conf.memory.MemoryReport;
import org.deeplearning4j.optimize.api.TrainingListener;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.shade.jackson.annotation.JsonCreator;
import org.nd4j.shade.jackson.annotation.JsonProperty;

/**
 * A dense layer whose units are split into equal groups, each with its own weights and bias.
 *
 * <p>{@code nIn} and {@code nOut} count the units of all groups together. With {@code in = nIn /
 * groups} and {@code out = nOut / groups}, it maps {@code [batch, groups, in]} to {@code [batch,
 * groups, out]} and {@code [batch, nIn]} to {@code [batch, nOut]}. Its parameters are {@code W} of
 * shape {@code [groups, in, out]} and {@code b} of shape {@code [groups, out]}.
 */
public final class GroupedDenseLayer extends FeedForwardLayer {
  private static final long serialVersionUID = 1L;
  private static final int FORMAT_VERSION = 1;

  // Saved models hold this class's name, these properties and formatVersion.
  @JsonProperty private final int groups;
  @JsonProperty private final boolean hasBias;

  private GroupedDenseLayer(Builder builder) {
    super(builder);
    groups = requirePositive(builder.groups);
    hasBias = builder.hasBias;
    initializeConstraints(builder);
  }

  @JsonCreator
  GroupedDenseLayer(
      @JsonProperty("formatVersion") int formatVersion,
      @JsonProperty("groups") int groups,
      @JsonProperty("hasBias") boolean hasBias) {
    if (formatVersion > FORMAT_VERSION) {
      throw new DL4JInvalidConfigException(
          "GroupedDenseLayer was saved in format %d; expected at most %d: upgrade batchgemm-layers"
              .formatted(formatVersion, FORMAT_VERSION));
    }
    this.groups = requirePositive(groups);
    this.hasBias = hasBias;
  }

  @JsonProperty
  int formatVersion() {
    return FORMAT_VERSION;
  }

  /** Returns the number of groups. */
  public int getGroups() {
    return groups;
  }

  /** Returns whether the groups have biases. */
  public boolean hasBias() {
    return hasBias;
  }

  @Override
  public Layer instantiate(
      NeuralNetConfiguration conf,
      Collection<TrainingListener> listeners,
      int index,
      INDArray parameters,
      boolean initialize,
      DataType type) {
    Layer layer = new GroupedDense(conf, type);
    layer.setListeners(listeners);
    layer.setIndex(index);
    layer.setParamsViewArray(parameters);
    layer.setParamTable(initializer().init(conf, parameters, initialize));
    return layer;
  }

  @Override
  public ParamInitializer initializer() {
    return new GroupedParameters(groups, hasBias);
  }

  @Override
  public @Nullable InputPreProcessor getPreProcessorForInputType(InputType input) {
    return input instanceof InputTypeRecurrent ? null : super.getPreProcessorForInputType(input);
  }

  @Override
  public void setNIn(InputType input, boolean override) {
    if (!(input instanceof InputTypeRecurrent sequence)) {
      super.setNIn(input, override);
      return;
    }
    boolean channelsLast = sequence.getFormat() == RNNFormat.NWC;
    long rows = channelsLast ? sequence.getTimeSeriesLength() : sequence.getSize();
    long columns = channelsLast ? sequence.getSize() : sequence.getTimeSeriesLength();
    if ((rows > 0 && rows != groups) || (columns <= 0 && nIn <= 0)) {
      throw new DL4JInvalidConfigException(
          "GroupedDenseLayer's input type is %s; expected InputType.recurrent(%d, inputs per group)"
              .formatted(input, groups));
    }
    if (columns > 0 && (nIn <= 0 || override)) {
      nIn = groups * columns;
    }
  }

  @Override
  public InputType getOutputType(int index, InputType input) {
    if (!(input instanceof InputTypeRecurrent sequence)) {
      return super.getOutputType(index, input);
    }
    return sequence.getFormat() == RNNFormat.NWC
        ? InputType.recurrent(nOut / groups, groups, RNNFormat.NWC)
        : InputType.recurrent(groups, nOut / groups);
  }

  @Override
  public LayerMemoryReport getMemoryReport(InputType input) {
    long parameters = initializer().numParams(this);
    long trainingPerExample = nOut + (getIDropout() == null ? 0 : nIn);
    return new LayerMemoryReport.Builder(layerName, getClass(), input, getOutputType(-1, input))
        .standardMemory(parameters, getIUpdater().stateSize(parameters))
        .workingMemory(0, 0, 0, trainingPerExample)
        .cacheMemory(MemoryReport.CACHE_MODE_ALL_ZEROS, MemoryReport.CACHE_MODE_ALL_ZEROS)
        .build();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof GroupedDenseLayer that
        && super.equals(that)
        && groups == that.groups
        && hasBias == that.hasBias;
  }

  @Override
  public int hashCode() {
    return Objects.hash(super.hashCode(), groups, hasBias);
  }

  @Override
  public String toString() {
    return "GroupedDenseLayer(super=%s, groups=%d, hasBias=%b)"
        .formatted(super.toString(), groups, hasBias);
  }

  private static int requirePositive(int groups) {
    if (groups <= 0) {
      throw new DL4JInvalidConfigException(
          "GroupedDenseLayer has groups=" + groups + "; expected at least 1");
    }
    return groups;
  }

  /** DL4J's usual builder of a feed-forward layer, with the number of groups. */
  @SuppressWarnings("unchecked") // DL4J's build() has a type variable that only its result uses.
  public static final class Builder extends FeedForwardLayer.Builder<Builder> {
    private int groups;
    private boolean hasBias = true;

    /** Starts a layer, which needs at least {@link #groups} and {@code nOut}. */
    public Builder() {}

    /** Sets the number of groups, which must divide {@code nIn} and {@code nOut}. */
    public Builder groups(int groups) {
      this.groups = groups;
      return this;
    }

    /** Sets whether the groups have biases, as they do by default. */
    public Builder hasBias(boolean hasBias) {
      this.hasBias = hasBias;
      return this;
    }

    @Override
    public GroupedDenseLayer build() {
      return new GroupedDenseLayer(this);
    }
  }
}
