package dev.batchgemm.layers.internal.attention;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.backend.internal.Acceleration;
import dev.batchgemm.backend.internal.OpDispatcher;
import dev.batchgemm.kernels.internal.softmax.SoftmaxProblem;
import dev.batchgemm.ops.internal.arrays.ActiveBackend;
import dev.batchgemm.ops.internal.arrays.Platform;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.nd4j.imports.converters.DifferentialFunctionClassHolder;
import org.nd4j.linalg.api.ops.executioner.DefaultOpExecutioner;
import org.nd4j.linalg.api.ops.executioner.OpExecutioner;
import org.nd4j.linalg.factory.Nd4j;

/** Runs work on one path, and asserts that it took it: only ours plans a softmax. */
final class Runs {
  private Runs() {}

  static <T> T ours(Supplier<T> work) {
    return on(ActiveBackend.platform(), true, work);
  }

  static <T> T declined(Supplier<T> work) {
    return on(ActiveBackend.platform(), false, work);
  }

  static <T> T stock(Supplier<T> work) {
    // SameDiff picks its op classes once, and is to do so while the switch is on.
    DifferentialFunctionClassHolder.getInstance();
    System.setProperty(Acceleration.SWITCH, "false");
    try {
      return declined(work);
    } finally {
      System.clearProperty(Acceleration.SWITCH);
    }
  }

  /** Runs work while ND4J's ops are offered to this platform. */
  static <T> T on(Platform platform, boolean taken, Supplier<T> work) {
    List<SoftmaxProblem> steps = new ArrayList<>();
    T result = spying(platform, steps, work);
    assertThat(!steps.isEmpty()).as("runs on our path").isEqualTo(taken);
    return result;
  }

  /** Returns the steps that some work plans. */
  static List<SoftmaxProblem> steps(Supplier<?> work) {
    List<SoftmaxProblem> steps = new ArrayList<>();
    spying(ActiveBackend.platform(), steps, work);
    return steps;
  }

  private static <T> T spying(Platform platform, List<SoftmaxProblem> steps, Supplier<T> work) {
    OpExecutioner executioner = Nd4j.getExecutioner();
    try {
      Field dispatcher = executioner.getClass().getDeclaredField("dispatcher");
      dispatcher.setAccessible(true);
      Object own = dispatcher.get(executioner);
      dispatcher.set(
          executioner,
          new OpDispatcher(
              (DefaultOpExecutioner) executioner,
              spy(platform, steps),
              Acceleration.detect(),
              false));
      try {
        return work.get();
      } finally {
        dispatcher.set(executioner, own);
      }
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  private static Platform spy(Platform platform, List<SoftmaxProblem> steps) {
    InvocationHandler recorder =
        (proxy, method, arguments) -> {
          if (arguments != null && arguments[0] instanceof SoftmaxProblem step) {
            steps.add(step);
          }
          try {
            Object result = method.invoke(platform, arguments);
            return result instanceof Platform derived ? spy(derived, steps) : result;
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        };
    return (Platform)
        Proxy.newProxyInstance(
            Runs.class.getClassLoader(), new Class<?>[] {Platform.class}, recorder);
  }
}
