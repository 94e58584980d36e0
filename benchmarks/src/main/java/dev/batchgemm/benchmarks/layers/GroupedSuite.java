package dev.batchgemm.benchmarks.layers;

import static dev.batchgemm.kernels.ElementType.FLOAT;

import com.google.auto.service.AutoService;
import dev.batchgemm.benchmarks.Selection;
import dev.batchgemm.benchmarks.Suite;
import dev.batchgemm.benchmarks.Trial;
import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.layers.StockGroupedLayer.Products;
import dev.batchgemm.benchmarks.peers.Stock;
import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Report;
import dev.batchgemm.benchmarks.report.Rows;
import dev.batchgemm.benchmarks.report.Target;
import dev.batchgemm.layers.GroupedDenseLayer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.nd4j.linalg.activations.Activation;

/**
 * The grouped dense layer, with and without an activation, against itself on stock ND4J's product.
 */
@AutoService(Suite.class)
public final class GroupedSuite implements Suite {
  private static final int GROUPS = 256;
  private static final int SIZE = 8;

  private static final String LOOP = "mmul loop";
  private static final String HEAD = "output layer alone";

  private boolean warm;

  @Override
  public String name() {
    return "layers-grouped";
  }

  @Override
  public String description() {
    return "Fit steps of a GroupedDenseLayer of 256 groups of 8 by 8, against it on stock matmul";
  }

  @Override
  public List<Trial> trials(Selection selection) {
    if (selection.types(FLOAT).isEmpty() || !selection.has(SIZE)) {
      return List.of();
    }
    List<Trial> trials = new ArrayList<>();
    for (Activation activation : List.of(Activation.IDENTITY, Activation.RELU)) {
      for (int batch : new int[] {32, 128, 1024}) {
        String series = activation.name().toLowerCase(Locale.ROOT);
        trials.add(new Trial(series, "" + batch, race -> time(race, activation, batch)));
      }
    }
    return trials;
  }

  private Map<String, Double> time(Race race, Activation activation, int batch) {
    if (!warm) {
      Training.warmUp(field(Activation.RELU, 2, 2));
      warm = true;
    }
    return Training.time(race, field(activation, GROUPS, batch));
  }

  private static List<Contender> field(Activation activation, int groups, int batch) {
    Supplier<Training> twin = () -> training(activation, groups, batch);
    List<Contender> field =
        new ArrayList<>(
            Training.field(twin.get(), StockGroupedLayer.putInto(twin.get(), Products.BATCHED)));
    field.add(
        Training.field(twin.get(), StockGroupedLayer.putInto(twin.get(), Products.LOOPED))
            .get(1)
            .named(LOOP));
    // What a step would cost if the grouped layer cost nothing.
    int width = groups * SIZE;
    field.add(
        Training.of(InputType.feedForward(width), new long[] {batch, width}).asOurs().named(HEAD));
    return field;
  }

  private static Training training(Activation activation, int groups, int batch) {
    int width = groups * SIZE;
    return Training.of(
        InputType.feedForward(width),
        new long[] {batch, width},
        new GroupedDenseLayer.Builder().groups(groups).nOut(width).activation(activation).build());
  }

  @Override
  public void report(Rows rows, Report report) {
    Column speedUp = Column.speedUp(Stock.NAME);
    report.table(
        "minibatch",
        rows,
        Training.OURS_MILLIS,
        Training.STOCK_MILLIS,
        speedUp,
        Column.ratio("bound", Stock.NAME, HEAD),
        Column.speedUp(LOOP));
    report.target(Target.eachAtLeast("256 groups of 8 by 8", rows, speedUp, 3));
  }
}
