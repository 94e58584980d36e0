package dev.batchgemm.benchmarks.peers;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Threads;
import java.lang.reflect.Method;
import java.util.List;
import org.apache.commons.lang3.ClassUtils;
import org.apache.commons.lang3.Validate;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Loader;

/** MKL's functions, found by reflection so that only the mkl profile needs its jars. */
public final class Mkl {
  /** The name under which reports find its time. */
  public static final String NAME = "MKL";

  /**
   * The system property that picks MKL's kernels: {@code own}, or {@code intel} for those that it
   * keeps for Intel's processors. On AMD's, each set wins at some sizes. A suite that sets it also
   * keeps Intel's OpenMP out of the JVM of the other suites.
   */
  public static final String KERNELS = "benchmarks.mkl";

  private static final String PRESET = "org.bytedeco.mkl.global.mkl_rt";
  private static final NativePeer OUR_HALF = new NativePeer(Mkl.class, "mkl", "g++", List.of());

  private Mkl() {}

  /** Returns a contender that calls the preset's function of this name on these arguments. */
  public static Contender contender(String function, Object... arguments) {
    try {
      Class<?> preset = Class.forName(PRESET, false, Mkl.class.getClassLoader());
      return OUR_HALF.ifBuilt(
          NAME, file -> load(file, preset), () -> started(preset, function, arguments));
    } catch (ClassNotFoundException e) {
      return Contender.absent(NAME, "it needs the Maven profile mkl");
    }
  }

  private static Contender started(Class<?> preset, String function, Object... arguments) {
    bind(preset, "MKL_Set_Num_Threads", Threads.count()).run();
    Runnable call = bind(preset, function, arguments);
    // MKL's first call pins this thread too, and other contenders' workers would inherit that.
    call.run();
    unpinCaller();
    try (BytePointer text = new BytePointer(256).zero()) {
      bind(preset, "MKL_Get_Version_String", text, 255).run();
      String version = text.limit(0).getString().replaceAll("(?s).*Version (\\S+?)-.*", "$1");
      String kernels = System.getProperty(KERNELS, "own");
      return Contender.of(NAME, call)
          .describedAs("MKL " + version + ", on its " + kernels + " kernels");
    }
  }

  private static void load(String ourHalf, Class<?> preset) {
    System.load(ourHalf);
    if ("intel".equals(System.getProperty(KERNELS))) {
      Loader.loadGlobal(ourHalf);
    }
    Loader.load(preset);
  }

  private static native void unpinCaller();

  /** Binds the overload that takes these arguments. */
  private static Runnable bind(Class<?> preset, String name, Object... arguments) {
    Method method =
        MethodUtils.getMatchingAccessibleMethod(preset, name, ClassUtils.toClass(arguments));
    Validate.validState(method != null, "MKL has no %s", name);
    return () -> {
      try {
        method.invoke(null, arguments);
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(name + " failed", e);
      }
    };
  }
}
