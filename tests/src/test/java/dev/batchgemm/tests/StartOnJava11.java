package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;

import dev.batchgemm.tests.programs.StockOnly;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs under the profile {@code java11}, which needs a JDK 11. */
class StartOnJava11 {
  @TempDir Path folder;

  @Test
  void nd4jWorksAndOneWarningNamesTheJavaThatWeNeed() throws Exception {
    String home = System.getenv("JAVA_HOME_11");
    assertThat(home).as("JAVA_HOME_11, the folder of a JDK 11").isNotBlank();
    Path source = Path.of("src/test/java", StockOnly.class.getName().replace('.', '/') + ".java");
    // Out of its package, or Java would find the class that Maven has compiled from it.
    Path program = folder.resolve("StockOnly.java");
    Files.writeString(program, Files.readString(source).replaceFirst("package .*;", ""));
    GuestTest.leavesPlainNd4j(
        new Jvm(folder).run(Path.of(home), program.toString()),
        "needs Java 17 or later, and this is Java 11");
  }
}
