package dev.batchgemm.benchmarks.layers;

import dev.batchgemm.layers.internal.grouped.GroupedDense;
import org.deeplearning4j.nn.api.Layer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;

/** The grouped dense layer with stock ND4J for its products, and nothing else changed. */
@SuppressWarnings("serial") // As for its superclass.
final class StockGroupedLayer extends GroupedDense {
  /** The two ways in which stock ND4J multiplies a batch. */
  enum Products {
    /** One {@code Nd4j.matmul}. */
    BATCHED,
    /** One {@code INDArray.mmul} per group, as that takes only matrices. */
    LOOPED
  }

  private final Products products;

  private StockGroupedLayer(Layer original, Products products) {
    super(original.conf(), DataType.FLOAT);
    this.products = products;
    setIndex(original.getIndex());
    setParamsViewArray(original.params());
    setParamTable(original.paramTable());
  }

  /** Replaces the first layer of a model that has not been trained yet. */
  static Training putInto(Training training, Products products) {
    Layer[] layers = training.model().getLayers();
    layers[0] = new StockGroupedLayer(layers[0], products);
    return training;
  }

  @Override
  protected void multiply(INDArray a, INDArray b, INDArray c) {
    if (products == Products.BATCHED || c.rank() == 2) {
      Nd4j.matmul(a, b, c);
      return;
    }
    for (long group = 0; group < c.size(0); group++) {
      a.slice(group).mmul(b.slice(group), c.slice(group));
    }
  }
}
