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
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs the Java in the manual. A block is a class with a main method, or statements
 * that continue the page's earlier blocks. A comment {@code // prints X} states a line of output.
 */
class SnippetTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```java\\n(.*?)^```");
  private static final Pattern CLASS = Pattern.compile("(?m)^public class (\\w+)");
  private static final Pattern PRINTS = Pattern.compile("// prints (.*)");
  private static final List<String> PAGES =
      List.of(
          "README.md",
          "docs/api.md",
          "docs/drop-in.md",
          "docs/linalg.md",
          "docs/decompositions.md",
          "docs/einsum.md");

  @TempDir Path folder;

  private final List<Program> programs = new ArrayList<>();

  private record Program(String name, String source) {}

  @Test
  void everySnippetCompilesAndPrintsWhatItSays() throws Exception {
    for (String page : PAGES) {
      collect(Files.readString(Path.of("..", page)));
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
