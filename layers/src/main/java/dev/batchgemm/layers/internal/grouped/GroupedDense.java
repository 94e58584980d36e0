package dev.batchgemm.layers.internal.grouped;

import static org.deeplearning4j.nn.params.DefaultParamInitializer.BIAS_KEY;
import static org.deeplearning4j.nn.params.DefaultParamInitializer.WEIGHT_KEY;

import dev.batchgemm.ops.BatchGemm;
import java.util.Arrays;
import java.util.Objects;
import org.deeplearning4j.exception.DL4JInvalidInputException;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.gradient.DefaultGradient;
import org.deeplearning4j.nn.gradient.Gradient;
import org.deeplearning4j.nn.layers.BaseLayer;
import org.deeplearning4j.nn.workspace.ArrayType;
import org.deeplearning4j.nn.workspace.LayerWorkspaceMgr;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The forward and backward pass of a feed-forward layer with {@link GroupedParameters}. */
@SuppressWarnings("serial") // DL4J stores a layer's configuration and parameters, never the layer.
public class GroupedDense extends BaseLayer<FeedForwardLayer> {
  /** Makes the layer that {@code conf} describes, as yet without parameters. */
  public GroupedDense(NeuralNetConfiguration conf, DataType type) {
    super(conf, type);
  }

  @Override
  public INDArray activate(boolean training, LayerWorkspaceMgr workspaces) {
    INDArray z = byRow(preOutput(training, workspaces));
    INDArray output = masked(layerConf().getActivationFn().getActivation(z, training));
    return input.rank() == 2
        ? output.reshape('c', input.size(0), layerConf().getNOut())
        : output.reshape('c', input.size(0), groups(), z.size(1));
  }

  @Override
  protected INDArray preOutput(boolean training, LayerWorkspaceMgr workspaces) {
    checkInput();
    applyDropOutIfNecessary(training, workspaces);
    INDArray w = getParamWithNoise(WEIGHT_KEY, training, workspaces);
    long[] shape = {input.size(0), layerConf().getNOut()};
    INDArray z = workspaces.createUninitialized(ArrayType.ACTIVATIONS, dataType, shape, 'c');
    multiply(byGroup(input.castTo(dataType)), w, byGroup(z));
    if (hasBias()) {
      z.addiRowVector(getParamWithNoise(BIAS_KEY, training, workspaces).reshape('c', 1, shape[1]));
    }
    return z;
  }

  @Override
  public Pair<Gradient, INDArray> backpropGradient(INDArray epsilon, LayerWorkspaceMgr workspaces) {
    INDArray z = byRow(preOutput(true, workspaces));
    INDArray dz = masked(layerConf().getActivationFn().backprop(z, byRow(epsilon)).getFirst());
    dz = dz.reshape('c', input.size(0), layerConf().getNOut());
    Gradient gradients = new DefaultGradient();

    INDArray dw = Objects.requireNonNull(gradientViews.get(WEIGHT_KEY));
    multiply(byGroup(input.castTo(dataType)).permute(0, 2, 1), byGroup(dz), dw);
    gradients.setGradientFor(WEIGHT_KEY, dw, 'c');
    if (hasBias()) {
      // A row of ones sums the columns many times faster than ND4J's reduction.
      INDArray db = Objects.requireNonNull(gradientViews.get(BIAS_KEY));
      multiply(Nd4j.ones(dataType, 1, dz.size(0)), dz, db.reshape('c', 1, dz.size(1)));
      gradients.setGradientFor(BIAS_KEY, db, 'c');
    }

    INDArray w = getParamWithNoise(WEIGHT_KEY, true, workspaces);
    INDArray dx =
        workspaces.createUninitialized(ArrayType.ACTIVATION_GRAD, dataType, input.shape(), 'c');
    multiply(byGroup(dz), w.permute(0, 2, 1), byGroup(dx));
    weightNoiseParams.clear();
    return new Pair<>(gradients, backpropDropOutIfPresent(dx));
  }

  /** Computes {@code c = a b}. The benchmark overrides this to time the layer on stock ND4J. */
  protected void multiply(INDArray a, INDArray b, INDArray c) {
    BatchGemm.batchMmul(a, b, c);
  }

  /** Views activations as one matrix per group: {@code [groups, batch, units]}. */
  private INDArray byGroup(INDArray x) {
    return x.reshape('c', x.size(0), groups(), -1).permute(1, 0, 2);
  }

  /** Gives each group of each example a row, so that a softmax stays within its group. */
  private INDArray byRow(INDArray x) {
    return x.reshape('c', x.size(0) * groups(), -1);
  }

  private INDArray masked(INDArray rows) {
    if (maskArray == null) {
      return rows;
    }
    long batch = input.size(0);
    if (maskArray.size(0) != batch
        || (maskArray.length() != batch && maskArray.length() != rows.size(0))) {
      throw invalid("mask", maskArray, "[batch, 1] or [batch, %d]".formatted(groups()));
    }
    INDArray mask = maskArray.castTo(dataType).reshape('c', maskArray.length(), 1);
    return byRow(
        rows.reshape('c', mask.length(), -1).muliColumnVector(mask).reshape('c', batch, -1));
  }

  private void checkInput() {
    assertInputSet(false);
    long nIn = layerConf().getNIn();
    if (!Arrays.equals(input.shape(), new long[] {input.size(0), nIn})
        && !Arrays.equals(input.shape(), new long[] {input.size(0), groups(), nIn / groups()})) {
      throw invalid(
          "input",
          input,
          "[batch, %d] or [batch, %d, %d]".formatted(nIn, groups(), nIn / groups()));
    }
  }

  private DL4JInvalidInputException invalid(String name, INDArray array, String expected) {
    return new DL4JInvalidInputException(
        "%s has shape %s; expected %s %s"
            .formatted(name, Arrays.toString(array.shape()), expected, layerId()));
  }

  private long groups() {
    return layout().groups();
  }

  private GroupedParameters layout() {
    return (GroupedParameters) layerConf().initializer();
  }

  @Override
  public void setParams(INDArray flat) {
    setParams(flat, 'c');
  }

  @Override
  public boolean hasBias() {
    return layout().hasBias(layerConf());
  }

  @Override
  public boolean isPretrainLayer() {
    return false;
  }
}
