package dev.batchgemm.kernels.internal.cpu;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bytedeco.javacpp.ClassProperties;
import org.bytedeco.javacpp.Loader;

/**
 * Binds the native library to our class loader. The JVM binds a library to the loader of the class
 * that asks for it, so JavaCPP can do this only where it shares a loader with us.
 */
final class LibraryLoader {
  private LibraryLoader() {}

  /** Loads the library of {@link NativeKernels}, or throws. */
  static void load() {
    if (Loader.class.getClassLoader() == NativeKernels.class.getClassLoader()) {
      Loader.load(NativeKernels.class);
      return;
    }
    ClassProperties properties =
        Loader.loadProperties(NativeKernels.class, Loader.loadProperties(), true);
    String name = properties.getProperty("platform.library");
    URL[] found = Loader.findLibrary(NativeKernels.class, properties, name);
    try {
      File cached = found.length == 0 ? null : Loader.cacheResource(found[0]);
      if (cached == null) {
        throw new UnsatisfiedLinkError("no " + name + " on the class path");
      }
      loadCopy(cached.toPath());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A file serves one class loader only, and another application may have these jars too. */
  private static void loadCopy(Path library) throws IOException {
    Path folder = Files.createTempDirectory(Loader.getCacheDir().toPath(), "batchgemm");
    Path copy = folder.resolve(library.getFileName());
    try {
      System.load(Files.copy(library, copy).toAbsolutePath().toString());
    } finally {
      // Windows keeps a library that is in use.
      if (!copy.toFile().delete() || !folder.toFile().delete()) {
        folder.toFile().deleteOnExit();
        copy.toFile().deleteOnExit();
      }
    }
  }
}
