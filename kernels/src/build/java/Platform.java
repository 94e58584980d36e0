import java.util.List;
import java.util.Properties;
import org.bytedeco.javacpp.Loader;

/**
 * What differs between the operating systems that the library is built for.
 *
 * @param name JavaCPP's, such as {@code linux-x86_64}
 */
record Platform(String name) {
  /** Returns the name of the file in which JavaCPP looks for a library. */
  String fileOf(String library) {
    Properties names = Loader.loadProperties(name, "generic");
    return names.getProperty("platform.library.prefix")
        + library
        + names.getProperty("platform.library.suffix");
  }

  List<String> compilerFlags(boolean isClang) {
    if (isClang) {
      // It takes any large argument for a wide vector. No vector passes between instruction sets.
      return List.of("-Wno-psabi");
    }
    // GCC spills AVX registers with aligned moves, to a stack that it cannot align on Windows.
    return isWindows() ? List.of("-Wa,-muse-unaligned-vector-move") : List.of();
  }

  List<String> bindingFlags() {
    // A cross build has the JNI headers of another system.
    return isWindows() ? List.of("-DJNIEXPORT=__declspec(dllexport)") : List.of();
  }

  List<String> linkerFlags() {
    if (isWindows()) {
      // Users have none of MinGW's DLLs.
      return List.of("-shared", "-pthread", "-static");
    }
    if (name.startsWith("macosx")) {
      return List.of("-dynamiclib");
    }
    // The workers outlive any class loader, so their code must never be unloaded. macOS keeps any
    // library that has thread-local variables, and on Windows the library pins itself.
    return List.of("-shared", "-pthread", "-Wl,-z,nodelete");
  }

  private boolean isWindows() {
    return name.startsWith("windows");
  }
}
