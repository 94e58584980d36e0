package dev.batchgemm.layers.internal.grouped;

import dev.batchgemm.ops.internal.arrays.Views;
import java.util.LinkedHashMap;
import java.util.Map;
import org.deeplearning4j.exception.DL4JInvalidConfigException;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.FeedForwardLayer;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.params.DefaultParamInitializer;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * Lays out the layer's part of a network's flat parameter vector: all weights, then all biases,
 * each row-major. Saved models depend on this order.
 */
public final class GroupedParameters extends DefaultParamInitializer {
  private final int groups;
  private final boolean hasBias;

  /** Takes what a layer's configuration has beyond DL4J's own. */
  public GroupedParameters(int groups, boolean hasBias) {
    this.groups = groups;
    this.hasBias = hasBias;
  }

  int groups() {
    return groups;
  }

  @Override
  public long numParams(Layer conf) {
    FeedForwardLayer layer = (FeedForwardLayer) conf;
    long nIn = layer.getNIn();
    long nOut = layer.getNOut();
    if (nIn <= 0 || nOut <= 0 || nIn % groups != 0 || nOut % groups != 0) {
      throw new DL4JInvalidConfigException(
          ("GroupedDenseLayer has nIn=%d and nOut=%d; expected positive multiples of groups=%d,"
                  + " as they count the units of all groups together")
              .formatted(nIn, nOut, groups));
    }
    return nIn / groups * nOut + (hasBias ? nOut : 0);
  }

  @Override
  public Map<String, INDArray> init(
      NeuralNetConfiguration conf, INDArray flat, boolean initialize) {
    FeedForwardLayer layer = (FeedForwardLayer) conf.getLayer();
    Map<String, INDArray> views = getGradientsFromFlattened(conf, flat);
    views.keySet().forEach(conf::addVariable);
    if (initialize) {
      views.forEach(
          (key, view) -> {
            if (isBiasParam(layer, key)) {
              view.assign(layer.getBiasInit());
            } else {
              initializeWeights(layer, view);
            }
          });
    }
    return views;
  }

  @Override
  public Map<String, INDArray> getGradientsFromFlattened(
      NeuralNetConfiguration conf, INDArray flat) {
    FeedForwardLayer layer = (FeedForwardLayer) conf.getLayer();
    long in = layer.getNIn() / groups;
    long out = layer.getNOut() / groups;
    long weights = groups * in * out;
    INDArray vector = flat.reshape(numParams(layer));
    Map<String, INDArray> views = new LinkedHashMap<>();
    views.put(WEIGHT_KEY, Views.range(vector, 0, 0, weights).reshape('c', groups, in, out));
    if (hasBias) {
      views.put(
          BIAS_KEY, Views.range(vector, 0, weights, vector.length()).reshape('c', groups, out));
    }
    return views;
  }

  @Override
  protected boolean hasBias(Layer layer) {
    return hasBias;
  }

  /** Each group starts as a dense layer of its size would: fans, identity and all. */
  private static void initializeWeights(FeedForwardLayer layer, INDArray weights) {
    long[] shape = {weights.size(1), weights.size(2)};
    long size = shape[0] * shape[1];
    INDArray flat = weights.reshape(weights.length());
    for (long start = 0; start < flat.length(); start += size) {
      INDArray group = Views.range(flat, 0, start, start + size);
      layer.getWeightInitFn().init((double) shape[0], (double) shape[1], shape, 'c', group);
    }
  }
}
