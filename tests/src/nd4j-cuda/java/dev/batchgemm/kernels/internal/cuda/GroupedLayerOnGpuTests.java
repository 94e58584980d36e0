package dev.batchgemm.kernels.internal.cuda;

import static dev.batchgemm.kernels.internal.cuda.GpuCases.numbers;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.stock;
import static dev.batchgemm.kernels.internal.cuda.GpuCases.values;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.api.buffer.DataType.DOUBLE;

import dev.batchgemm.layers.GroupedDenseLayer;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.LossLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.junit.jupiter.api.Test;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Sgd;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

/** The grouped layer, through nd4j-cuda. */
interface GroupedLayerOnGpuTests {
  @Test
  default void theGroupedLayerTakesTheStepThatItsGradientSays() {
    MultiLayerNetwork net =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .dataType(DOUBLE)
                .activation(Activation.IDENTITY)
                .updater(new Sgd(1))
                .list()
                .layer(new GroupedDenseLayer.Builder().groups(3).nOut(6).build())
                .layer(new LossLayer.Builder(LossFunction.L2).build())
                .setInputType(InputType.feedForward(12))
                .build());
    net.init();
    net.setParams(numbers(DOUBLE, 1, net.numParams()));
    INDArray x = numbers(DOUBLE, 8, 12);
    INDArray weights = net.getParam("0_W").dup('c');
    INDArray byGroup = x.reshape(8, 3, 4).permute(1, 0, 2).dup('c');
    INDArray z =
        stock(() -> Nd4j.matmul(byGroup, weights))
            .add(net.getParam("0_b").dup('c').reshape(3, 1, 2));
    assertThat(values(net.output(x))).isEqualTo(values(z.permute(1, 0, 2)));

    net.fit(x, Nd4j.zeros(DOUBLE, 8, 6));
    INDArray gradient = stock(() -> Nd4j.matmul(byGroup.permute(0, 2, 1).dup('c'), z)).mul(2.0 / 8);
    assertThat(values(net.getParam("0_W")))
        .containsExactly(values(weights.sub(gradient)), within(1e-12));
  }
}
