package dev.batchgemm.benchmarks.layers;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import java.util.List;
import org.apache.commons.lang3.Validate;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.Layer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;

/**
 * A float classifier under Adam, and the one minibatch that it is fitted to again and again.
 *
 * @param model the layers under test, then a softmax output layer
 * @param minibatch random features and labels
 */
record Training(MultiLayerNetwork model, DataSet minibatch) {
  private static final int CLASSES = 4;

  /** So small that the model never saturates, which would fill it with subnormal numbers. */
  private static final double LEARNING_RATE = 1e-5;

  /** Builds the same weights and data every time. */
  static Training of(InputType input, long[] shape, Layer... layers) {
    NeuralNetConfiguration.ListBuilder list =
        new NeuralNetConfiguration.Builder().seed(1).updater(new Adam(LEARNING_RATE)).list();
    for (Layer layer : layers) {
      list.layer(layer);
    }
    list.layer(new OutputLayer.Builder().nOut(CLASSES).build()).setInputType(input);
    MultiLayerNetwork model = new MultiLayerNetwork(list.build());
    model.init();
    INDArray labels = Nd4j.zeros(DataType.FLOAT, shape[0], CLASSES);
    for (long example = 0; example < shape[0]; example++) {
      labels.putScalar(example, example % CLASSES, 1);
    }
    return new Training(model, new DataSet(Nd4j.randn(DataType.FLOAT, shape), labels));
  }

  /**
   * Returns fit steps of twin models, having checked that a first step has one gradient in both.
   */
  static List<Contender> field(Training ours, Training stock) {
    List<Contender> field = List.of(ours.steps(), Stock.of(stock.steps()));
    field.forEach(contender -> contender.repeat(1));
    // Adam's state is the gradient and its square, without the division that magnifies rounding.
    INDArray expected = stock.model.getUpdater().getStateViewArray();
    double error = ours.model.getUpdater().getStateViewArray().distance2(expected);
    boolean close = error <= 1e-3 * expected.norm2Number().doubleValue();
    Validate.validState(close, "our gradient is %s away from stock's", error);
    return field;
  }

  Contender steps() {
    return Contender.of(Column.OURS, () -> model.fit(minibatch));
  }
}
