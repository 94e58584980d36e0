package dev.batchgemm.layers;

import static dev.batchgemm.layers.ArrayAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.MultiLayerConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

class SavedModelTest {
  @Test
  void configurationsSurviveJsonAndYaml() {
    MultiLayerConfiguration conf = configuration(2, false);
    assertThat(MultiLayerConfiguration.fromJson(conf.toJson())).isEqualTo(conf);
    assertThat(MultiLayerConfiguration.fromYaml(conf.toYaml())).isEqualTo(conf);
    assertThat(conf).isNotEqualTo(configuration(1, false)).isNotEqualTo(configuration(2, true));
    ComputationGraphConfiguration graph = network().toComputationGraph().getConfiguration();
    assertThat(ComputationGraphConfiguration.fromJson(graph.toJson())).isEqualTo(graph);
  }

  @Test
  void aLaterFormatIsRefused() {
    String json = configuration(2, true).toJson();
    assertThatThrownBy(
            () ->
                MultiLayerConfiguration.fromJson(
                    json.replace("\"formatVersion\" : 1", "\"formatVersion\" : 2")))
        .hasStackTraceContaining("saved in format 2; expected at most 1");
  }

  /**
   * The fixture was saved in format 1 and must never be made again. It has 2 groups of 2 inputs and
   * 3 outputs under ReLU, with parameters 1 to 18, then 2 groups of 3 inputs and 1 output with no
   * bias or activation, with parameters 19 to 24.
   */
  @Test
  void aModelInTheFirstFormatOpens() throws IOException {
    try (InputStream zip = getClass().getResourceAsStream("grouped-dense-format-1.zip")) {
      MultiLayerNetwork net = ModelSerializer.restoreMultiLayerNetwork(zip);
      INDArray x = Nd4j.createFromArray(new float[][] {{1, 2, -20, 13}});
      // Before ReLU, the hidden units are 22, 26, 30 and 6, 0, -6.
      assertClose(
          net.output(x),
          Nd4j.createFromArray(new float[][] {{22 * 19 + 26 * 20 + 30 * 21, 6 * 22}}),
          0);
    }
  }

  @Test
  void trainingResumesInANewJvm(@TempDir Path folder) throws Exception {
    MultiLayerNetwork net = network();
    ComputationGraph graph = net.toComputationGraph();
    net.fit(data());
    graph.fit(data());
    File netFile = folder.resolve("net.zip").toFile();
    File graphFile = folder.resolve("graph.zip").toFile();
    ModelSerializer.writeModel(net, netFile, true);
    ModelSerializer.writeModel(graph, graphFile, true);

    Path log = folder.resolve("log");
    int status =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                OneMoreStep.class.getName(),
                netFile.getPath(),
                graphFile.getPath())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start()
            .waitFor();

    assertThat(status).as(Files.readString(log)).isZero();
    net.fit(data());
    graph.fit(data());
    assertClose(MultiLayerNetwork.load(netFile, true).params().ravel(), net.params().ravel(), 1e-6);
    assertClose(
        ComputationGraph.load(graphFile, true).params().ravel(), graph.params().ravel(), 1e-6);
  }

  static final class OneMoreStep {
    public static void main(String[] files) throws IOException {
      MultiLayerNetwork net = MultiLayerNetwork.load(new File(files[0]), true);
      net.fit(data());
      net.save(new File(files[0]));
      ComputationGraph graph = ComputationGraph.load(new File(files[1]), true);
      graph.fit(data());
      graph.save(new File(files[1]));
    }
  }

  private static DataSet data() {
    Nd4j.getRandom().setSeed(11);
    return new DataSet(Nd4j.randn(5, 4), Nd4j.randn(5, 2));
  }

  private static MultiLayerNetwork network() {
    MultiLayerNetwork net = new MultiLayerNetwork(configuration(2, true));
    net.init();
    return net;
  }

  private static MultiLayerConfiguration configuration(int groups, boolean bias) {
    return new NeuralNetConfiguration.Builder()
        .seed(1)
        .updater(new Adam(0.1))
        .activation(Activation.TANH)
        .l2(0.01)
        .list()
        .layer(new GroupedDenseLayer.Builder().groups(groups).hasBias(bias).nOut(6).build())
        .layer(new OutputLayer.Builder(LossFunction.MSE).nOut(2).build())
        .setInputType(InputType.feedForward(4))
        .build();
  }
}
