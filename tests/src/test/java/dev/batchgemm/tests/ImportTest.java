package dev.batchgemm.tests;

import static dev.batchgemm.tests.suite.Sample.dims;
import static dev.batchgemm.tests.suite.Sample.valuesOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nd4j.linalg.api.buffer.DataType.FLOAT;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.common.util.ArrayUtil;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.api.ops.impl.reduce.Mmul;
import org.nd4j.linalg.factory.Nd4j;

/** Products that come through ND4J's importers. Each input holds 1, 2, 3 and so on. */
class ImportTest {
  private static final double[] BATCH = {22, 28, 49, 64, 76, 100, 103, 136};

  @TempDir Path folder;

  private final Map<String, INDArray> inputs = new TreeMap<>();

  @Test
  void onnxMatMulIsRightAtEveryRank() throws IOException {
    gives(onnx("MatMul", Map.of(), dims(2, 2, 3), dims(3, 2)), BATCH);
    gives(onnx("MatMul", Map.of(), dims(2, 1, 2, 3), dims(1, 3, 2)), BATCH);
    gives(onnx("MatMul", Map.of(), dims(4, 3), dims(3, 2)), BATCH);
    gives(onnx("MatMul", Map.of(), dims(2, 1, 3), dims(3)), 14, 32);
    gives(onnx("MatMul", Map.of(), dims(2, 3), dims(3)), 14, 32);
    gives(onnx("MatMul", Map.of(), dims(3), dims(3, 2)), 22, 28);
    gives(onnx("MatMul", Map.of(), dims(3), dims(3)), 14);
  }

  @Test
  void onnxGemmKeepsItsFactorsTheirDefaultsAndItsBias() throws IOException {
    long[] square = dims(2, 2);
    gives(onnx("Gemm", Map.of(), square, square), 7, 10, 15, 22);
    gives(onnx("Gemm", Map.of(), square, square, dims(2)), 8, 12, 16, 24);
    gives(onnx("Gemm", Map.of("transA", 1), square, square, dims(2, 1)), 11, 15, 16, 22);
    gives(onnx("Gemm", Map.of("beta", 3f), square, square, square), 10, 16, 24, 34);
    gives(onnx("Gemm", Map.of("alpha", 1f, "beta", 0f), square, square, dims(1)), 7, 10, 15, 22);
    gives(onnx("Gemm", Map.of("alpha", 2f, "beta", 3f), square, square), 14, 20, 30, 44);
    Map<String, Number> all = Map.of("alpha", 2f, "beta", 3f, "transA", 0, "transB", 1);
    gives(onnx("Gemm", all, square, square, dims(2)), 13, 28, 25, 56);
  }

  @Test
  void tensorflowProductsAreRightAtEveryRank() throws IOException {
    Map<String, Boolean> second = Map.of("adj_x", false, "adj_y", true);
    for (String op : List.of("BatchMatMul", "BatchMatMulV2")) {
      gives(tensorflow(op, Map.of(), dims(2, 2, 3), dims(3, 2)), BATCH);
      gives(tensorflow(op, Map.of(), dims(4, 3), dims(3, 2)), BATCH);
      gives(tensorflow(op, second, dims(2, 1, 1, 3), dims(2, 1, 1, 3)), 14, 77);
    }
    Map<String, Boolean> first = Map.of("transpose_a", true, "transpose_b", false);
    gives(tensorflow("MatMul", first, dims(3, 2), dims(3, 1)), 22, 28);
  }

  @Test
  void importedProductsHaveRightGradients() throws IOException {
    Map<String, INDArray> batch = gradients(onnx("MatMul", Map.of(), dims(2, 1, 2), dims(2, 2)));
    assertThat(valuesOf(batch.get("a"))).containsExactly(3, 7, 3, 7);
    assertThat(valuesOf(batch.get("b"))).containsExactly(4, 4, 6, 6);

    Map<String, Boolean> first = Map.of("adj_x", true, "adj_y", false);
    Map<String, INDArray> flat =
        gradients(tensorflow("BatchMatMulV2", first, dims(2, 2), dims(2, 2)));
    assertThat(valuesOf(flat.get("a"))).containsExactly(3, 3, 7, 7);
    assertThat(valuesOf(flat.get("b"))).containsExactly(3, 3, 7, 7);

    Map<String, Number> all = Map.of("alpha", 2f, "beta", 3f, "transB", 1);
    Map<String, INDArray> gemm = gradients(onnx("Gemm", all, dims(3, 2), dims(2, 2), dims(2)));
    assertThat(valuesOf(gemm.get("a"))).containsExactly(8, 12, 8, 12, 8, 12);
    assertThat(valuesOf(gemm.get("b"))).containsExactly(18, 24, 18, 24);
    assertThat(valuesOf(gemm.get("c"))).containsExactly(9, 9);
  }

  @Test
  void aDirectCallKeepsTheMeaningOfItsFactors() {
    for (long[] shape : List.of(dims(2, 2), dims(1, 2, 2))) {
      INDArray x = counting(shape);
      assertThat(valuesOf(Nd4j.exec(new Mmul(x, x, x.dup(), 0, 1, null))[0]))
          .containsExactly(1, 2, 3, 4);
      assertThat(valuesOf(Nd4j.exec(new Mmul(x, x, x.dup(), 1, 1, null))[0]))
          .containsExactly(8, 12, 18, 26);
    }
  }

  private SameDiff onnx(String op, Map<String, Number> attributes, long[]... shapes)
      throws IOException {
    return ImportedModel.onnx(folder.resolve("model.onnx"), op, attributes, feed(shapes));
  }

  private SameDiff tensorflow(String op, Map<String, Boolean> attributes, long[]... shapes)
      throws IOException {
    return ImportedModel.tensorflow(folder.resolve("model.pb"), op, attributes, feed(shapes));
  }

  private Map<String, INDArray> feed(long[]... shapes) {
    inputs.clear();
    for (int i = 0; i < shapes.length; i++) {
      inputs.put("abc".substring(i, i + 1), counting(shapes[i]));
    }
    return new TreeMap<>(inputs);
  }

  /** Looks at y through another op, so that SameDiff recycles its memory between the runs. */
  private void gives(SameDiff imported, double... expected) {
    imported.disableEagerMode().getVariable("y").add("z", 0);
    File file = folder.resolve("saved.fb").toFile();
    imported.save(file, false);
    for (SameDiff graph : List.of(imported, SameDiff.load(file, false))) {
      for (int run = 0; run < 3; run++) {
        assertThat(valuesOf(graph.outputSingle(inputs, "z"))).containsExactly(expected);
      }
    }
  }

  private Map<String, INDArray> gradients(SameDiff graph) {
    graph.disableEagerMode().getVariable("y").sum().markAsLoss();
    String[] names = inputs.keySet().toArray(String[]::new);
    graph.createGradFunction(names);
    return graph.calculateGradients(inputs, names);
  }

  private static INDArray counting(long[] shape) {
    return Nd4j.arange(1, ArrayUtil.prodLong(shape) + 1).castTo(FLOAT).reshape(shape);
  }
}
