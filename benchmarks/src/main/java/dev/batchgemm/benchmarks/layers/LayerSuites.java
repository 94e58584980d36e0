package dev.batchgemm.benchmarks.layers;

import static dev.batchgemm.kernels.ElementType.FLOAT;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Machine;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.harness.Usage;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.layers.GroupedDenseLayer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.Validate;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.GlobalPoolingLayer;
import org.deeplearning4j.nn.conf.layers.PoolingType;
import org.deeplearning4j.nn.conf.layers.SelfAttentionLayer;
import org.nd4j.linalg.activations.Activation;

/** Fit steps of models. For attention, the size filter selects by the number of time steps. */
public final class LayerSuites {
  private static final List<Attention> LONG =
      List.of(new Attention(4, 64, 256, 8), new Attention(8, 64, 256, 16));
  private static final String MODEL = "heads × size, steps, minibatch";
  private static final String ANSWER = "peak bytes: ";
  private static final Column OURS = millis(Column.OURS);
  private static final Column STOCK = millis(Stock.NAME);

  /** Training is a loop, and its first step after a pause also wakes three thread pools. */
  private static final int ROUND_MILLIS = 50;

  private LayerSuites() {}

  /** DL4J's own self-attention, as wide as its heads have rows, then the mean over time. */
  private record Attention(int heads, int headSize, int steps, int batch) {
    Training training() {
      int width = heads * headSize;
      return Training.of(
          InputType.recurrent(width, steps),
          new long[] {batch, width, steps},
          new SelfAttentionLayer.Builder().nOut(width).nHeads(heads).projectInput(true).build(),
          new GlobalPoolingLayer(PoolingType.AVG));
    }

    List<Contender> field() {
      return Training.field(training(), training());
    }

    Point point() {
      return Point.of(FLOAT, steps)
          .named("%d × %d, %d, %d".formatted(heads, headSize, steps, batch));
    }
  }

  /** Returns the suites. */
  public static List<Suite> all() {
    return List.of(attention(), memory(), grouped());
  }

  /** Prints the peak of a long model, over enough steps for every workspace to take its size. */
  public static void main(String[] args) {
    Contender steps = LONG.get(Integer.parseInt(args[0])).training().steps();
    System.out.println(ANSWER + Usage.peakResidentBytes(() -> steps.repeat(3)));
  }

  private static Suite attention() {
    List<Attention> models = new ArrayList<>();
    for (int i = 0; i < 16; i++) {
      models.add(
          new Attention(
              4 << (i / 8), 8 << (i / 4 % 2), i % 4 < 2 ? 8 : 32, i % 2 == 0 ? 128 : 1024));
    }
    models.addAll(LONG);
    Column speedUp = Stock.SPEED_UP;
    return new Suite("layers-attention", "Fit steps of a SelfAttentionLayer, against stock DL4J")
        .warmedBy(() -> onOneThread(new Attention(2, 2, 2, 2).field()))
        .each(
            models,
            model -> model.point().in(LONG.contains(model) ? "long" : "short"),
            (model, race) -> {
              if (model.batch() <= 128 || !race.isQuick()) {
                race.roundsOf(ROUND_MILLIS).enter(model.field());
              }
            })
        .table(MODEL, OURS.in("short"), STOCK.in("short"), speedUp.in("short"))
        .table(MODEL, OURS.in("long"), STOCK.in("long"), speedUp.in("long"))
        .chart(
            "attention",
            "Training a SelfAttentionLayer, against stock DL4J",
            MODEL,
            "times as fast",
            speedUp)
        .targets("8 to 32 time steps", speedUp.in("short").eachAtLeast(3))
        .targets("256 time steps", speedUp.in("long").eachAtLeast(1));
  }

  private static Suite memory() {
    Column ratio = Column.ratio("ours over stock", "ours, MB", "stock, MB");
    return new Suite("layers-memory", "Peak memory of attention at 256 steps, against stock DL4J")
        .each(
            LONG,
            Attention::point,
            (model, race) ->
                race.figure("ours, MB", megabytes(model, true))
                    .figure("stock, MB", megabytes(model, false)))
        .table(MODEL, Column.figure("ours, MB"), Column.figure("stock, MB"), ratio)
        .targets("peak memory at 256 time steps", ratio.eachAtMost(1));
  }

  /** Trains in a new JVM, where nothing else has left memory. */
  private static double megabytes(Attention model, boolean accelerate) {
    // A heap of fixed size, all resident, takes the collector's choices out of the figure.
    List<String> flags = new ArrayList<>(List.of("-Xms128m", "-Xmx128m", "-XX:+AlwaysPreTouch"));
    flags.add("-Dorg.bytedeco.javacpp.maxbytes=4g");
    flags.add("-Dorg.bytedeco.javacpp.maxphysicalbytes=4g");
    flags.add("-Dbatchgemm.accelerate=" + accelerate);
    ProcessBuilder jvm = Machine.jvm(flags, LayerSuites.class, "" + LONG.indexOf(model));
    try (InputStream in = jvm.redirectErrorStream(true).start().getInputStream()) {
      String output = new String(in.readAllBytes(), UTF_8);
      Matcher answer = Pattern.compile(ANSWER + "(\\S+)").matcher(output);
      Validate.validState(answer.find(), "training failed:%n%s", output);
      return Double.parseDouble(answer.group(1)) * 1e-6;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Suite grouped() {
    Suite suite = new Suite("layers-grouped", "Fit steps of 256 groups of 8 by 8, against stock");
    for (Activation activation : List.of(Activation.IDENTITY, Activation.RELU)) {
      suite.each(
          List.of(32, 128, 1024),
          batch -> Point.of(FLOAT, 8).in(activation.name().toLowerCase(Locale.ROOT)).named(batch),
          (batch, race) -> race.roundsOf(ROUND_MILLIS).enter(groups(activation, 256, batch)));
    }
    Column bound = Column.ratio("bound", Stock.NAME, "output layer alone");
    return suite
        .warmedBy(() -> onOneThread(groups(Activation.RELU, 2, 2)))
        .table("minibatch", OURS, STOCK, Stock.SPEED_UP, bound, Column.speedUp("mmul loop"));
  }

  private static List<Contender> groups(Activation activation, int groups, int batch) {
    int width = groups * 8;
    InputType input = InputType.feedForward(width);
    long[] shape = {batch, width};
    var layer = new GroupedDenseLayer.Builder().groups(groups).nOut(width).activation(activation);
    Supplier<Training> twin = () -> Training.of(input, shape, layer.build());
    Function<StockGroupedLayer.Products, List<Contender>> against =
        products -> Training.field(twin.get(), StockGroupedLayer.putInto(twin.get(), products));
    List<Contender> field = new ArrayList<>(against.apply(StockGroupedLayer.Products.BATCHED));
    field.add(against.apply(StockGroupedLayer.Products.LOOPED).get(1).named("mmul loop"));
    // What a step would cost if the grouped layer cost nothing.
    field.add(Training.of(input, shape).steps().named("output layer alone"));
    return field;
  }

  /** DL4J's Java code is a large part of a small step. One thread leaves the JIT a core. */
  private static List<Contender> onOneThread(List<Contender> tiny) {
    return tiny.stream().map(contender -> contender.under(Threads.limitedTo(1))).toList();
  }

  private static Column millis(String name) {
    return new Column(name + ", ms", row -> row.get(name) * 1e3, false);
  }
}
