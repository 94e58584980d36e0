package dev.batchgemm.benchmarks.harness;

import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * The one JMH benchmark: each of its iterations is the turn of one contender. It runs without a
 * fork, so that all contenders share the buffers and ND4J starts once.
 */
@State(Scope.Thread)
public class Turns {
  /** JMH makes its own instance of this class, so the turns reach it through statics. */
  private static final Queue<Contender> WAITING = new ArrayDeque<>();

  private static final Queue<Double> SELF_TIMED = new ArrayDeque<>();

  /** A woken worker may share its waker's core until the scheduler's next tick. */
  private static final int LEAD_IN_MILLIS = 4;

  /** A call that takes this long gains nothing from a lead-in. */
  private static final double LONG_CALL_SECONDS = 0.09;

  private final Set<String> longCalls = new HashSet<>();
  private Runnable call = () -> {};
  private Runnable undo = () -> {};
  private DoubleSupplier clock = () -> Double.NaN;

  /** Returns, by contender, the seconds per call in each of its turns. */
  static Map<String, DescriptiveStatistics> time(List<Contender> turns, int millis) {
    Map<String, DescriptiveStatistics> seconds = new LinkedHashMap<>();
    if (turns.isEmpty()) {
      return seconds;
    }
    WAITING.clear();
    SELF_TIMED.clear();
    WAITING.addAll(turns);
    // The lock keeps two JMH runs apart, but one left by a killed run would stop every later one.
    System.setProperty("jmh.ignoreLock", "true");
    Options options =
        new OptionsBuilder()
            .include(Turns.class.getName())
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.SECONDS)
            .forks(0)
            .warmupIterations(0)
            .measurementIterations(turns.size())
            .measurementTime(TimeValue.milliseconds(millis))
            .syncIterations(false)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    RunResult result = CallingThread.serve(() -> new Runner(options).runSingle());
    var iterations = result.getAggregatedResult().getIterationResults().iterator();
    for (Contender turn : turns) {
      double score = iterations.next().getPrimaryResult().getScore();
      SELF_TIMED.remove(); // The reading after the lead-in.
      double own = SELF_TIMED.remove();
      seconds
          .computeIfAbsent(turn.name(), name -> new DescriptiveStatistics())
          .addValue(Double.isNaN(own) ? score : own);
    }
    return seconds;
  }

  /** Repeats a call for at least so long, and returns the seconds that this took. */
  static double callFor(Runnable work, int millis) {
    long start = System.nanoTime();
    do {
      work.run();
    } while (System.nanoTime() - start < TimeUnit.MILLISECONDS.toNanos(millis));
    return (System.nanoTime() - start) * 1e-9;
  }

  /** Lets the last contender's workers fall asleep, then wakes this one's by untimed calls. */
  @Setup(Level.Iteration)
  public void begin() {
    Contender contender = WAITING.remove();
    call = contender.work();
    clock = contender.clock();
    undo = contender.setting().apply();
    OtherThreads.awaitSleep();
    if (!longCalls.contains(contender.name())
        && callFor(call, LEAD_IN_MILLIS) > LONG_CALL_SECONDS) {
      longCalls.add(contender.name());
    }
    SELF_TIMED.add(clock.getAsDouble());
  }

  /** The timed work. */
  @Benchmark
  public void call() {
    call.run();
  }

  /** Undoes the contender's setting. */
  @TearDown(Level.Iteration)
  public void end() {
    SELF_TIMED.add(clock.getAsDouble());
    undo.run();
  }
}
