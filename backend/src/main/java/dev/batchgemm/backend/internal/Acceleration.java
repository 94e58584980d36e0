package dev.batchgemm.backend.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Properties;
import org.jspecify.annotations.Nullable;
import org.nd4j.linalg.factory.Nd4jBackend;

/**
 * Whether we take over stock calls. The switch is read at each call, so a program can compare.
 *
 * @param nd4jVersion the version of ND4J, or {@code unknown}
 */
public record Acceleration(String nd4jVersion) {
  /** The system property that leaves stock calls alone when it is {@code false}. */
  public static final String SWITCH = "batchgemm.accelerate";

  private static final String TESTED_VERSION = "1.0.0-M2.1";

  /** Looks at the ND4J on the class path. Shading tends to keep one of two files that name it. */
  public static Acceleration detect() {
    String version = read("/META-INF/maven/org.nd4j/nd4j-api/pom.properties", "version");
    if (version == null) {
      version = read("/org/eclipse/org.nd4j-nd4j-api-git.properties", "git.build.version");
    }
    return new Acceleration(version == null ? "unknown" : version);
  }

  boolean isActive() {
    return setting().equalsIgnoreCase("true") && nd4jVersion.equals(TESTED_VERSION);
  }

  /** Returns whether stock calls are left alone although the user did not ask for that. */
  boolean isSurprising() {
    return !isActive() && !setting().equalsIgnoreCase("false");
  }

  String status(boolean hasKernels) {
    if (isActive()) {
      return hasKernels
          ? "ND4J's own batched calls are accelerated"
          : "without native kernels, ND4J keeps its own products but for those that it gets wrong";
    }
    String reason =
        setting().equalsIgnoreCase("true")
            ? "its version is " + nd4jVersion + " and not the tested " + TESTED_VERSION
            : SWITCH + " is '" + setting() + "' and not 'true'";
    return "ND4J's own calls are left alone, as " + reason;
  }

  private static String setting() {
    return System.getProperty(SWITCH, "true");
  }

  private static @Nullable String read(String resource, String key) {
    try (InputStream in = Nd4jBackend.class.getResourceAsStream(resource)) {
      Properties properties = new Properties();
      if (in != null) {
        properties.load(in);
      }
      return properties.getProperty(key);
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read " + resource, e);
    }
  }
}
