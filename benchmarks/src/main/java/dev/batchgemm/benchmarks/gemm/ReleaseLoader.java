package dev.batchgemm.benchmarks.gemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Pool;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bytedeco.javacpp.Loader;

/**
 * An earlier release beside today's code. It defines the release's classes and, once more, those of
 * the benchmarks, which so call the release. ND4J, JavaCPP, {@link Contender} and the {@link Pool}
 * of operands are shared.
 */
final class ReleaseLoader extends URLClassLoader {
  private static final String CPU = "dev/batchgemm/kernels/internal/cpu/";

  ReleaseLoader(List<Path> release) throws IOException {
    super(new URL[0], ReleaseLoader.class.getClassLoader());
    addURL(ReleaseLoader.class.getProtectionDomain().getCodeSource().getLocation());
    for (Path entry : release) {
      addURL(entry.toUri().toURL());
    }
  }

  /**
   * Returns a copy of the release's native library. JavaCPP would not load it, as it knows today's
   * by the same name; and the JVM gives a file to one class loader only.
   */
  Path copyOfLibrary() throws IOException {
    String name = System.mapLibraryName("jniNativeKernels");
    URL library = findResource(CPU + Loader.getPlatform() + "/" + name);
    if (library == null) {
      throw new IOException("it has no " + name + "; expected the classes of batchgemm-kernels");
    }
    Path copy = Files.createTempFile("release", name);
    copy.toFile().deleteOnExit();
    try (InputStream in = library.openStream()) {
      return Files.write(copy, in.readAllBytes());
    }
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (!name.startsWith("dev.batchgemm.")
        || name.startsWith(Contender.class.getName())
        || name.equals(Pool.class.getName())) {
      return super.loadClass(name, resolve);
    }
    synchronized (getClassLoadingLock(name)) {
      Class<?> known = findLoadedClass(name);
      return known == null ? findClass(name) : known;
    }
  }
}
