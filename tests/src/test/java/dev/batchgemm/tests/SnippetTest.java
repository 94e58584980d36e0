package dev.batchgemm.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs the Java in the manual. A block is a class with a main method, or statements
 * that continue the page's earlier blocks. A comment {@code // prints X} states a line of output.
 */
class SnippetTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```java\\n(.*?)^```");
  private static final Pattern CLASS = Pattern.compile("(?m)^public class (\\w+)");
  private static final Pattern LINK = Pattern.compile("]\\(([^:#)]*)(?:#([^)]*))?\\)");
  private static final Pattern PRINTS = Pattern.compile("// prints (.*)");

  /** Pages whose blocks need more than this module has quote a source that other tests run. */
  private static final Map<String, String> EXCERPTS =
      Map.of(
          "custom-layer.md",
              "layers/src/main/java/dev/batchgemm/layers/internal/grouped/GroupedDense.java",
          "layers.md", "layers/src/test/java/dev/batchgemm/layers/LayersPageTest.java",
          "spark.md", "examples/spark/src/main/java/dev/batchgemm/examples/spark/RotateFrames.java",
          "cuda.md",
              "tests/src/test/java/dev/batchgemm/kernels/internal/gemm/cuda/CudaGemmTests.java");

  @TempDir Path folder;

  private final List<Program> programs = new ArrayList<>();

  private record Program(String name, String source) {}

  @Test
  void everySnippetCompilesAndPrintsWhatItSays() throws Exception {
    for (Path page : pages()) {
      if (!EXCERPTS.containsKey(page.getFileName().toString())) {
        collect(Files.readString(page));
      }
    }
    assertThat(programs).anyMatch(program -> program.source().contains("@ExtensionMethod"));
    compile();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {folder.toUri().toURL()}, getClass().getClassLoader())) {
      for (Program program : programs) {
        String[] promised =
            PRINTS.matcher(program.source()).results().map(m -> m.group(1)).toArray(String[]::new);
        assertThat(outputOf(loader.loadClass(program.name()))).containsSubsequence(promised);
      }
    }
  }

  @Test
  void everyExcerptIsInItsSource() throws IOException {
    for (Map.Entry<String, String> excerpt : EXCERPTS.entrySet()) {
      String source = Files.readString(Path.of("..", excerpt.getValue()));
      assertThat(BLOCK.matcher(Files.readString(Path.of("../docs", excerpt.getKey()))).results())
          .isNotEmpty()
          .allSatisfy(block -> assertThat(source).containsIgnoringWhitespaces(block.group(1)));
    }
  }

  @Test
  void everyLinkLeadsToAFileAndItsHeading() throws IOException {
    for (Path page : pages()) {
      for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as("%s in %s", link.group(), page).exists();
        if (link.group(2) != null) {
          assertThat(Files.readAllLines(target).stream().filter(line -> line.startsWith("#")))
              .map(
                  line ->
                      line.toLowerCase(Locale.ROOT)
                          .replaceAll("^#+ |[^\\w -]", "")
                          .replace(' ', '-'))
              .as("%s in %s", link.group(), page)
              .contains(link.group(2));
        }
      }
    }
  }

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      return Stream.concat(
              Stream.of(Path.of("../README.md")), docs.filter(Files::isRegularFile).sorted())
          .toList();
    }
  }

  private void collect(String page) {
    StringBuilder imports = new StringBuilder();
    StringBuilder statements = new StringBuilder();
    for (String block : BLOCK.matcher(page).results().map(match -> match.group(1)).toList()) {
      block.lines().filter(line -> line.startsWith("import ")).forEach(imports::append);
      String code = block.replaceAll("(?m)^import .*", "");
      var named = CLASS.matcher(code);
      if (named.find()) {
        programs.add(new Program(named.group(1), imports + code));
      } else {
        statements.append(code);
      }
    }
    String name = "Page" + programs.size();
    programs.add(
        new Program(
            name,
            "%s public class %s { public static void main(String[] args) throws Exception {%n%s}}"
                .formatted(imports, name, statements)));
  }

  /** In a process of its own, as Lombok reaches into the compiler. */
  private void compile() throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "javac").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), "-d", folder.toString()));
    command.addAll(
        List.of("-processor", "lombok.launch.AnnotationProcessorHider$AnnotationProcessor"));
    for (Program program : programs) {
      command.add(
          Files.writeString(folder.resolve(program.name() + ".java"), program.source()).toString());
    }
    Process javac = new ProcessBuilder(command).redirectErrorStream(true).start();
    String messages = new String(javac.getInputStream().readAllBytes());
    assertThat(javac.waitFor()).as(messages).isZero();
  }

  private static List<String> outputOf(Class<?> program) throws ReflectiveOperationException {
    PrintStream original = System.out;
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    System.setOut(new PrintStream(output, true));
    try {
      program.getMethod("main", String[].class).invoke(null, (Object) new String[0]);
    } finally {
      System.setOut(original);
    }
    return output.toString().lines().toList();
  }
}
