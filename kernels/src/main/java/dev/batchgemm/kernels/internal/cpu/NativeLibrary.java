package dev.batchgemm.kernels.internal.cpu;

import java.util.Arrays;
import java.util.List;
import org.bytedeco.javacpp.Loader;
import org.slf4j.LoggerFactory;

/** Loads our native library, once, on first use. */
final class NativeLibrary {
  /** The engines that run here, the fastest last. */
  static final List<CpuEngine> ENGINES = load();

  private NativeLibrary() {}

  private static List<CpuEngine> load() {
    try {
      LibraryLoader.load();
      return Arrays.stream(CpuEngine.values())
          .filter(
              engine ->
                  engine == CpuEngine.JAVA || NativeKernels.lookUp("set." + engine.label()) >= 0)
          .toList();
    } catch (LinkageError | RuntimeException e) {
      LoggerFactory.getLogger(NativeLibrary.class)
          .warn(
              "BatchGemm's native kernels for {} did not load, so it runs in plain Java: the same"
                  + " results, far more slowly. Build batchgemm-kernels on this platform with g++"
                  + " installed, and see that JavaCPP's cache folder"
                  + " (-Dorg.bytedeco.javacpp.cachedir) can be written. Cause: {}",
              Loader.getPlatform(),
              e.getCause() == null ? e.toString() : e + "; " + e.getCause());
      return List.of(CpuEngine.JAVA);
    }
  }
}
