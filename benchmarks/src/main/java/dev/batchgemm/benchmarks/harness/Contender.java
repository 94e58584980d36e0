package dev.batchgemm.benchmarks.harness;

import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.apache.commons.math3.stat.descriptive.moment.Mean;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.api.ndarray.INDArray;

/**
 * One way to do the work of a race.
 *
 * @param name the figure under which its time is stored; of {@code x/one} and {@code x/two},
 *     reports take the faster as {@code x}
 * @param call the work, complete when it returns; null if it cannot run here
 * @param check runs the call that it is given once, and throws if the result is wrong
 * @param setting what holds during its rounds
 * @param about its version and set-up or why it cannot run, for the report's header; or empty
 * @param clock the mean seconds of its calls since the last reading, or NaN unless it times itself
 */
public record Contender(
    String name,
    @Nullable Runnable call,
    Consumer<Runnable> check,
    Setting setting,
    String about,
    DoubleSupplier clock) {

  /** Global state that a contender needs during its rounds, such as a thread count. */
  @FunctionalInterface
  public interface Setting {
    /** Applies the setting and returns the action that undoes it. */
    Runnable apply();
  }

  /** Returns a contender with no check and no setting. */
  public static Contender of(String name, @Nullable Runnable call) {
    return new Contender(name, call, Runnable::run, () -> () -> {}, "", () -> Double.NaN);
  }

  /** Returns a contender that races name and leave out. */
  public static Contender absent(String name, String reason) {
    return of(name, null).describedAs(reason);
  }

  /** Returns a contender whose call returns the seconds that it is charged. */
  public static Contender selfTimed(String name, DoubleSupplier timedCall) {
    Mean seconds = new Mean();
    DoubleSupplier clock =
        () -> {
          double mean = seconds.getResult();
          seconds.clear();
          return mean;
        };
    Runnable call = () -> seconds.increment(timedCall.getAsDouble());
    return new Contender(name, call, Runnable::run, () -> () -> {}, "", clock);
  }

  /** Returns a contender that closes each new result. {@code verify} throws if one is wrong. */
  public static Contender allocating(
      String name, Supplier<INDArray> call, Consumer<INDArray> verify) {
    return of(name, () -> call.get().close())
        .checkedBy(
            once -> {
              try (INDArray result = call.get()) {
                verify.accept(result);
              }
              once.run();
            });
  }

  /** Returns this contender under another name. */
  public Contender named(String newName) {
    return new Contender(newName, call, check, setting, about, clock);
  }

  /** Returns this contender with more work after each call. */
  public Contender followedBy(Runnable more) {
    Runnable both =
        () -> {
          work().run();
          more.run();
        };
    return call == null ? this : new Contender(name, both, check, setting, about, clock);
  }

  /** Returns this contender with a check of its result. */
  public Contender checkedBy(Consumer<Runnable> newCheck) {
    return new Contender(name, call, newCheck, setting, about, clock);
  }

  /** Returns this contender under one more setting, which is independent of those it has. */
  public Contender under(Setting more) {
    Setting both =
        () -> {
          List<Runnable> undo = List.of(setting.apply(), more.apply());
          return () -> undo.forEach(Runnable::run);
        };
    return new Contender(name, call, check, both, about, clock);
  }

  /** Returns this contender with a line for the report's header. */
  public Contender describedAs(String text) {
    return new Contender(name, call, check, setting, text, clock);
  }

  /** Returns the call of a contender that is not absent. */
  public Runnable work() {
    return Objects.requireNonNull(call, about);
  }

  /** Makes so many calls under the setting, and returns the mean seconds of one. */
  public double repeat(int calls) {
    Runnable undo = setting.apply();
    try {
      long start = System.nanoTime();
      for (int i = 0; i < calls; i++) {
        work().run();
      }
      return (System.nanoTime() - start) * 1e-9 / calls;
    } finally {
      undo.run();
    }
  }
}
