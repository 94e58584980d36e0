package dev.batchgemm.layers;

import static org.assertj.core.api.Assertions.assertThat;

import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;

/** Runs the snippet of docs/layers.md. */
class LayersPageTest {
  @Test
  void theGroupedModelClassifies() {
    MultiLayerConfiguration model =
        new NeuralNetConfiguration.Builder()
            .updater(new Adam(1e-3))
            .list()
            .layer(
                new GroupedDenseLayer.Builder()
                    .groups(256)
                    .nOut(256 * 4)
                    .activation(Activation.RELU)
                    .build())
            .layer(new OutputLayer.Builder().nOut(10).build())
            .setInputType(InputType.feedForward(256 * 8))
            .build();
    MultiLayerNetwork network = new MultiLayerNetwork(model);
    network.init();

    assertThat(network.getParam("0_W").shape()).containsExactly(256, 8, 4);
    assertThat(network.output(Nd4j.ones(3, 256 * 8)).shape()).containsExactly(3, 10);
  }
}
