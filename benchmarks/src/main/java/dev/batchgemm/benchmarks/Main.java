package dev.batchgemm.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.batchgemm.benchmarks.harness.Suite;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.commons.lang3.Validate;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The benchmark command. */
@Command(
    name = "benchmarks",
    sortOptions = false,
    usageHelpWidth = 120,
    description = "Races BatchGemm against its peers, and prints tables and verdicts as Markdown.")
public final class Main implements Callable<Integer> {
  @Parameters(paramLabel = "SUITE", description = "Suites, a family such as paper, or all.")
  private List<String> names = List.of("square");

  @Mixin private Options options = new Options();

  private final List<Suite> known = Suites.all(() -> options.release);
  private final CommandLine command = new CommandLine(this);

  /** Runs the command. A missed target is reported, and is no error. */
  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    PrintWriter out = new PrintWriter(System.out, true, UTF_8);
    System.exit(new Main().execute(out, new PrintWriter(System.err, true, UTF_8), arguments));
  }

  int execute(PrintWriter out, PrintWriter err, String... arguments) {
    List<String> footer = new ArrayList<>(List.of("Suites (default: square):"));
    known.forEach(suite -> footer.add("  %-29s%s".formatted(suite.name(), suite.description())));
    command.getCommandSpec().usageMessage().footer(footer.toArray(String[]::new));
    return command.setOut(out).setErr(err).execute(arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Results results = new Results(options.out);
    List<Suite> suites;
    try {
      suites = chosen(results);
    } catch (IllegalArgumentException e) {
      command.getErr().println(e.getMessage());
      return CommandLine.ExitCode.USAGE;
    }
    Session session = new Session(options, command.getErr());
    if (options.forked != null) {
      session.measureHere(named(options.forked).get(0));
      return CommandLine.ExitCode.OK;
    }
    if (!options.onlyReport) {
      for (Suite suite : suites) {
        session.measure(suite, command.getParseResult().originalArgs());
      }
    }
    if (!options.onlyMeasure) {
      PrintWriter out = command.getOut();
      results.parts(suites).forEach((name, text) -> out.printf("%n## %s%n%n%s", name, text));
      if (options.charts || names.contains("paper")) {
        results.drawCharts(suites, options.out, link -> true);
      }
      for (Path page : options.pages) {
        results.refresh(page, suites);
      }
      out.printf("%nThe figures are in %s%n", options.out.toAbsolutePath());
    }
    return CommandLine.ExitCode.OK;
  }

  /** Refuses bad arguments before any time is spent. */
  private List<Suite> chosen(Results results) {
    options.check();
    List<Suite> suites = names.stream().flatMap(name -> named(name).stream()).distinct().toList();
    if (options.onlyReport) {
      for (Suite suite : suites) {
        Validate.isTrue(results.has(suite), "%s has no figures of %s", options.out, suite.name());
      }
    } else if (suites.stream().allMatch(suite -> options.trials(suite).isEmpty())) {
      String why = suites.get(0).lack().map("without %s"::formatted).orElse("with these filters");
      throw new IllegalArgumentException("no point of " + names + " can run " + why);
    }
    return suites;
  }

  private List<Suite> named(String name) {
    List<Suite> exact = known.stream().filter(suite -> suite.name().equals(name)).toList();
    List<Suite> family =
        known.stream().filter(s -> name.equals("all") || s.name().startsWith(name + "-")).toList();
    if (exact.isEmpty() && family.isEmpty()) {
      List<String> all = known.stream().map(Suite::name).toList();
      throw new IllegalArgumentException("suite is '" + name + "'; expected all or one of " + all);
    }
    return exact.isEmpty() ? family : exact;
  }
}
