package dev.batchgemm.benchmarks.harness;

import dev.batchgemm.benchmarks.report.Column;
import dev.batchgemm.benchmarks.report.Row;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The contenders of one point. They are timed in turns, so that a slow spell of the machine falls
 * on all of them alike.
 */
public final class Race {
  /** By how much the ratio of two equal contenders' times strays from 1 on a shared machine. */
  public static final double NOISE = 0.1;

  /** A warm-up goes on, in rounds of this length, until the JIT has next to nothing left to do. */
  private static final int WARM_UP_MILLIS = 200;

  private final Set<String> leftOut;
  private final List<Contender> field = new ArrayList<>();
  private final Map<String, Double> figures = new LinkedHashMap<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private Pace pace;

  /** Creates a race that skips the contenders with these names, whatever their variant. */
  public Race(Pace pace, Set<String> leftOut) {
    this.pace = pace;
    this.leftOut = leftOut;
  }

  /** Enters contenders. */
  public Race enter(Contender... contenders) {
    return enter(List.of(contenders));
  }

  /** Enters contenders. */
  public Race enter(List<Contender> contenders) {
    for (Contender contender : contenders) {
      String peer = Row.withoutVariant(contender.name());
      if (!wants(peer) || contender.call() == null) {
        notes.add(peer + " is left out: " + (wants(peer) ? contender.about() : "as asked"));
      } else {
        field.add(contender);
        notes.add(contender.about());
      }
    }
    return this;
  }

  /** Stores a figure of the point's own making, in place of any time of that name. */
  public Race figure(String name, double value) {
    figures.put(name, value);
    return this;
  }

  /** Lengthens the rounds, for work that takes this long to reach its stride. */
  public Race roundsOf(int millis) {
    pace = new Pace(pace.rounds(), millis, pace.fewestRounds(), pace.warmUpRounds());
    return this;
  }

  /** Returns whether the command line lets a peer take part. */
  public boolean wants(String peer) {
    return !leftOut.contains(peer);
  }

  /** Returns whether a point should spare time where it can. */
  public boolean isQuick() {
    return pace.rounds() < Pace.FULL.rounds();
  }

  /** Returns a line for each peer: its set-up, or why it was left out. */
  public List<String> notes() {
    return notes.stream().filter(note -> !note.isEmpty()).toList();
  }

  /** Runs the contenders until the JIT has compiled them, where their Java code matters. */
  public void warmUp() {
    CompilationMXBean jit = ManagementFactory.getCompilationMXBean();
    for (int round = 0, calm = 0; round < pace.warmUpRounds() && calm < 2; round++) {
      long before = jit.getTotalCompilationTime();
      for (Contender contender : field) {
        Runnable undo = contender.setting().apply();
        Turns.callFor(contender.work(), WARM_UP_MILLIS);
        undo.run();
      }
      OtherThreads.awaitSleep();
      calm = jit.getTotalCompilationTime() - before < WARM_UP_MILLIS / 20 ? calm + 1 : 0;
    }
  }

  /**
   * Checks each contender's result once. Returns its median seconds per call by name, the other
   * figures, and the widest {@linkplain Column#SPREAD spread} of any contender's rounds.
   */
  public Map<String, Double> run() {
    Map<String, Double> all = new LinkedHashMap<>();
    List<Double> spreads = new ArrayList<>();
    for (var own : Turns.time(turns(), pace.roundMillis()).entrySet()) {
      double[] times = own.getValue().getSortedValues();
      double median = own.getValue().getPercentile(50);
      all.put(own.getKey(), median);
      int quarter = times.length / 4;
      if (times.length > 1) {
        spreads.add((times[times.length - 1 - quarter] - times[quarter]) / 2 / median);
      }
    }
    all.putAll(figures);
    spreads.forEach(spread -> all.merge(Column.SPREAD, spread, Math::max));
    return all;
  }

  private List<Contender> turns() {
    int[] rounds = field.stream().mapToInt(c -> pace.roundsFor(checkedSeconds(c))).toArray();
    List<Contender> turns = new ArrayList<>();
    for (int round = 0; round < pace.rounds(); round++) {
      for (int i = 0; i < field.size(); i++) {
        // Every other round runs backwards, so that no contender always follows the same one.
        int next = round % 2 == 0 ? i : field.size() - 1 - i;
        if (round < rounds[next]) {
          turns.add(field.get(next));
        }
      }
    }
    return turns;
  }

  /** Returns how long a call takes, without the page faults and class loading of a first one. */
  private double checkedSeconds(Contender contender) {
    Runnable undo = contender.setting().apply();
    try {
      double[] seconds = new double[1];
      Runnable timed = () -> seconds[0] = Turns.callFor(contender.work(), 0);
      contender.check().accept(timed);
      if (pace.roundsFor(seconds[0]) < pace.rounds()) {
        timed.run();
      }
      return seconds[0];
    } catch (RuntimeException e) {
      throw new IllegalStateException(contender.name() + " failed: " + e.getMessage(), e);
    } finally {
      undo.run();
    }
  }
}
