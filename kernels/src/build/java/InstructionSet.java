import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A header in {@code simd/} with a line {@code // BUILD architecture flags}.
 *
 * @param name the header's, without its ending
 * @param flags what the compiler needs for it
 */
record InstructionSet(String name, List<String> flags) {
  /** Returns the sets of a platform, the narrowest first. */
  static List<InstructionSet> of(Path sources, String platform) throws IOException {
    List<InstructionSet> sets = new ArrayList<>();
    try (Stream<Path> headers = Files.list(sources.resolve("simd"))) {
      for (Path header : headers.toList()) {
        List<String> words = Unit.directive(header, "BUILD");
        if (!words.isEmpty() && (words.get(0).equals("any") || platform.endsWith(words.get(0)))) {
          String name = header.getFileName().toString().replace(".h", "");
          sets.add(new InstructionSet(name, words.subList(1, words.size())));
        }
      }
    }
    sets.sort(
        Comparator.comparing((InstructionSet set) -> set.flags.size())
            .thenComparing(InstructionSet::name));
    return sets;
  }

  /**
   * Returns whether a processor has this set, given the macros that the compiler defines for it.
   */
  boolean isAmong(String macros) {
    return flags.stream()
        .filter(flag -> !flag.contains("="))
        .allMatch(
            flag -> macros.contains("__" + flag.substring(2).toUpperCase(Locale.ROOT) + "__"));
  }
}
