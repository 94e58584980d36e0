package dev.batchgemm.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import onnx.Onnx.ModelProto;
import org.nd4j.autodiff.samediff.SameDiff;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.samediff.frameworkimport.FrameworkImporter;
import org.nd4j.samediff.frameworkimport.onnx.importer.OnnxFrameworkImporter;
import org.nd4j.samediff.frameworkimport.tensorflow.importer.TensorflowFrameworkImporter;
import org.nd4j.shade.protobuf.Message;
import org.nd4j.shade.protobuf.TextFormat;
import org.tensorflow.framework.GraphDef;

/** Writes a model of one node, y, and reads it with ND4J's own importer. Its inputs are floats. */
final class ImportedModel {
  private static final FrameworkImporter ONNX = new OnnxFrameworkImporter();
  private static final FrameworkImporter TENSORFLOW = new TensorflowFrameworkImporter();

  private ImportedModel() {}

  /** Attributes are floats or integers. */
  static SameDiff onnx(
      Path file, String op, Map<String, Number> attributes, Map<String, INDArray> inputs)
      throws IOException {
    StringBuilder node = new StringBuilder("name:'y' output:'y' op_type:'" + op + "'");
    StringBuilder graph = new StringBuilder("output{name:'y' type{tensor_type{elem_type:1}}}");
    attributes.forEach(
        (name, value) ->
            node.append(
                " attribute{name:'%s' %s:%s}"
                    .formatted(
                        name, value instanceof Integer ? "type:INT i" : "type:FLOAT f", value)));
    inputs.forEach(
        (name, array) -> {
          node.append(" input:'" + name + "'");
          graph.append(
              " input{name:'%s' type{tensor_type{elem_type:1 shape{%s}}}}"
                  .formatted(name, shape(array, "dim_value")));
        });
    String text = "ir_version:7 graph{node{%s} %s}".formatted(node, graph);
    return ONNX.runImport(write(file, text, ModelProto.newBuilder()), inputs, false);
  }

  static SameDiff tensorflow(
      Path file, String op, Map<String, Boolean> attributes, Map<String, INDArray> inputs)
      throws IOException {
    StringBuilder node = new StringBuilder("name:'y' op:'" + op + "'");
    StringBuilder graph = new StringBuilder();
    attributes.forEach(
        (name, value) -> node.append(" attr{key:'%s' value{b:%s}}".formatted(name, value)));
    inputs.forEach(
        (name, array) -> {
          node.append(" input:'" + name + "'");
          graph.append(
              "node{name:'%s' op:'Placeholder' %s attr{key:'shape' value{shape{%s}}}}"
                  .formatted(name, floatType("dtype"), shape(array, "size")));
        });
    String text = "%s node{%s %s}".formatted(graph, node, floatType("T"));
    return TENSORFLOW.runImport(write(file, text, GraphDef.newBuilder()), inputs, false);
  }

  private static String floatType(String key) {
    return "attr{key:'" + key + "' value{type:DT_FLOAT}}";
  }

  private static String shape(INDArray array, String field) {
    return Arrays.stream(array.shape())
        .mapToObj(size -> "dim{" + field + ":" + size + "}")
        .collect(Collectors.joining());
  }

  private static String write(Path file, String text, Message.Builder model) throws IOException {
    TextFormat.merge(text, model);
    return Files.write(file, model.build().toByteArray()).toString();
  }
}
