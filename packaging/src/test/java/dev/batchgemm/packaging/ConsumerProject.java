package dev.batchgemm.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipFile;

/** A project of {@code src/it}, which Maven has built against the private repository. */
record ConsumerProject(String name) {
  /** Returns the jars that Maven gave it. */
  List<Path> dependencies() throws IOException {
    return Stream.of(classPath().split(File.pathSeparator)).map(Path::of).toList();
  }

  /** Runs it plainly or from the named shaded jar, with no flags, and returns what it printed. */
  List<String> run(String how) throws IOException, InterruptedException {
    String path =
        how.equals("plain")
            ? built("classes") + File.pathSeparator + classPath()
            : withNativeJars(built(how + ".jar"));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, "-cp", path, "consumer.Main").redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output.lines().toList();
  }

  /** Adds the other projects' native jars to a shaded jar that was made without them. */
  private String withNativeJars(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      if (zip.stream().anyMatch(entry -> entry.getName().contains("nd4jcpu."))) {
        return jar.toString();
      }
    }
    Stream<Path> nativeJars =
        dependencies().stream()
            .filter(path -> path.toString().matches(".*-(linux|macosx|windows)-\\w+\\.jar"));
    return Stream.concat(Stream.of(jar), nativeJars)
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }

  private String classPath() throws IOException {
    return Files.readString(built("classpath.txt")).strip();
  }

  private Path built(String file) {
    return Path.of("target", "consumers", name, "target", file);
  }
}
