package dev.batchgemm.ops.internal.arrays;

import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuSettings;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.profiler.OpProfiler;
import org.nd4j.linalg.profiler.ProfilerConfig;
import org.slf4j.LoggerFactory;

/** What the backend that ND4J has loaded offers us. */
public final class ActiveBackend {
  private static final String NOT_LOADED =
      "ND4J did not load BatchGemm's backend. Unless an earlier warning says why, depend on"
          + " dev.batchgemm:batchgemm-backend, and in a shaded jar merge"
          + " the copies of META-INF/services/org.nd4j.linalg.factory.Nd4jBackend"
          + " (Maven Shade: ServicesResourceTransformer; Gradle Shadow: mergeServiceFiles()).";

  private ActiveBackend() {}

  /** Marks the executioners of our backends. */
  public interface Executioner {
    /** Returns the platform of this backend's arrays. */
    Platform platform();
  }

  /** Returns our backend's platform or, after one warning, one that computes on the host. */
  public static Platform platform() {
    return Nd4j.getExecutioner() instanceof Executioner ours ? ours.platform() : Fallback.HOST;
  }

  /** Throws unless ND4J can run our custom ops. */
  public static void requireOurs() {
    if (!(Nd4j.getExecutioner() instanceof Executioner)) {
      throw new IllegalStateException("SameDiff cannot run BatchGemm's op. " + NOT_LOADED);
    }
  }

  /** Returns whether ND4J's profiler counts, times or inspects ops. */
  public static boolean isProfiling() {
    ProfilerConfig config = OpProfiler.getInstance().getConfig();
    return config != null
        && (config.isCheckElapsedTime()
            || config.isStackTrace()
            || config.isCheckForNAN()
            || config.isCheckForINF());
  }

  private static final class Fallback {
    static final Platform HOST = create();

    private static Platform create() {
      LoggerFactory.getLogger(ActiveBackend.class)
          .warn(
              "{} Until then BatchGemm computes on INDArrays on the CPU, and ND4J's own calls are"
                  + " not accelerated.",
              NOT_LOADED);
      return new HostPlatform(CpuDevice.preferred(CpuSettings::threads));
    }
  }
}
