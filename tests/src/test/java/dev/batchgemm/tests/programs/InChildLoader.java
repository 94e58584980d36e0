package dev.batchgemm.tests.programs;

import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;

/** Runs {@link Probe} as two applications of a server that holds ND4J. Takes their class path. */
public final class InChildLoader {
  private InChildLoader() {}

  public static void main(String[] paths) throws Exception {
    URL[] urls = new URL[paths.length];
    for (int i = 0; i < paths.length; i++) {
      urls[i] = Path.of(paths[i]).toUri().toURL();
    }
    for (int application = 0; application < 2; application++) {
      ClassLoader child = new URLClassLoader(urls, new WithoutOurClasses());
      Thread.currentThread().setContextClassLoader(child);
      child
          .loadClass(InChildLoader.class.getPackageName() + ".Probe")
          .getMethod("main", String[].class)
          .invoke(null, (Object) new String[0]);
    }
  }

  /** The class path has the test classes too, for the sake of this one. */
  private static final class WithoutOurClasses extends ClassLoader {
    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (name.startsWith("dev.batchgemm.")) {
        throw new ClassNotFoundException(name);
      }
      return super.loadClass(name, resolve);
    }
  }
}
