package dev.batchgemm.benchmarks;

import dev.batchgemm.benchmarks.gemm.Ours;
import dev.batchgemm.benchmarks.harness.Machine;
import dev.batchgemm.benchmarks.harness.Point;
import dev.batchgemm.benchmarks.harness.Race;
import dev.batchgemm.benchmarks.harness.Suite;
import dev.batchgemm.benchmarks.report.Row;
import dev.batchgemm.benchmarks.report.Rows;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Measures suites, shows how far it is, and stores their figures. */
final class Session {
  private final Options options;
  private final PrintWriter progress;
  private final Set<Optional<?>> warm = new HashSet<>();

  Session(Options options, PrintWriter progress) {
    this.options = options;
    this.progress = progress;
  }

  /** Measures a suite here or, if it needs other properties, in a JVM with the same arguments. */
  void measure(Suite suite, List<String> arguments) throws IOException, InterruptedException {
    if (System.getProperties().entrySet().containsAll(suite.properties().entrySet())) {
      measureHere(suite);
      return;
    }
    List<String> flags = new ArrayList<>(ManagementFactory.getRuntimeMXBean().getInputArguments());
    suite.properties().forEach((key, value) -> flags.add("-D" + key + "=" + value));
    ProcessBuilder jvm = Machine.jvm(flags, Main.class, "--forked=" + suite.name());
    jvm.command().addAll(arguments);
    int status = jvm.inheritIO().start().waitFor();
    if (status != 0) {
      throw new IOException("the JVM of suite " + suite.name() + " ended with status " + status);
    }
  }

  void measureHere(Suite suite) throws IOException {
    List<Suite.Trial> trials = options.trials(suite);
    if (!trials.isEmpty() && warm.add(suite.warmUp())) {
      progress.printf("warming up");
      var tiny = suite.warmUp().map(Supplier::get).orElseGet(() -> List.of(Ours.smallCalls()));
      new Race(options.pace(), options.without).enter(tiny).warmUp();
    }
    long start = System.nanoTime();
    List<String> notes = new ArrayList<>(List.of("BatchGemm on its " + Ours.engine() + " engine"));
    Map<Integer, Row> rows = new TreeMap<>();
    for (int index : order(trials.size())) {
      int done = rows.size();
      if (done == options.sample || (done > 0 && since(start) >= options.secondsPerSuite())) {
        notes.add("%s: a sample of %d of %d points".formatted(suite.name(), done, trials.size()));
        break;
      }
      Point point = trials.get(index).point();
      String place = point.series() + " " + point.name();
      progress.printf("\r%s %d/%d: %-50s", suite.name(), done + 1, trials.size(), place);
      Race race = new Race(options.pace(), options.without);
      trials.get(index).entries().accept(race);
      Map<String, Double> figures = race.run();
      if (!figures.isEmpty()) {
        rows.put(index, new Row(point.series(), point.name(), figures));
      }
      race.notes().stream().filter(note -> !notes.contains(note)).forEach(notes::add);
    }
    progress.printf(
        "\r%-70s%n", "%s: %d points in %d s".formatted(suite.name(), rows.size(), since(start)));
    List<String> setUp = new ArrayList<>(List.of(Machine.describe(), options.pace().describe()));
    String apart = "In " + suite.name() + ": " + String.join("; ", notes);
    setUp.addAll(suite.properties().isEmpty() ? notes : List.of(apart));
    new Results(options.out).store(suite, new Rows(List.copyOf(rows.values())), setUp);
  }

  /** Steps of the golden ratio spread the first few of any number of points evenly over all. */
  static List<Integer> order(int points) {
    IntStream steps =
        IntStream.range(0, points).map(i -> (int) ((0.2 + i * 0.618034) % 1 * points));
    return IntStream.concat(steps, IntStream.range(0, points)).distinct().boxed().toList();
  }

  private static long since(long start) {
    return TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
  }
}
