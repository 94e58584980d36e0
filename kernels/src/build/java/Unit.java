import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * One run of the compiler. A file {@code x.simd.cpp} gives a unit for each instruction set and, if
 * it has a line {@code // VARIANTS Float Double}, for each of those, as {@code BATCHGEMM_TYPE}.
 *
 * @param name that of its object file
 * @param source what is compiled
 * @param flags those of this unit alone
 */
record Unit(String name, Path source, List<String> flags) {
  static final String UNOPTIMISED = "-O0";

  /** Returns the units of a file that all processors run. */
  static Unit baseline(Path sources, Path source, List<InstructionSet> sets) {
    StringBuilder list = new StringBuilder("-DBATCHGEMM_BUILT_SETS(X)=");
    sets.forEach(set -> list.append("X(").append(set.name()).append(')'));
    return new Unit(nameOf(sources, source), source, List.of(list.toString()));
  }

  /** Returns the units of a file for one instruction set. */
  static List<Unit> forSet(Path sources, Path source, InstructionSet set) throws IOException {
    String name = nameOf(sources, source).replace(".simd", "." + set.name());
    List<String> flags = new ArrayList<>(set.flags());
    flags.addAll(List.of("-DBATCHGEMM_SET=" + set.name(), "-include", "simd/" + set.name() + ".h"));
    List<Unit> units = new ArrayList<>();
    for (String variant : directive(source, "VARIANTS")) {
      List<String> own = new ArrayList<>(flags);
      own.add("-DBATCHGEMM_TYPE=k" + variant);
      units.add(new Unit(name + "." + variant, source, own));
    }
    return units.isEmpty() ? List.of(new Unit(name, source, flags)) : units;
  }

  /** Returns the same for a build that will not run it, which then takes a fifth of the time. */
  Unit unoptimised() {
    return new Unit(name, source, Stream.concat(flags.stream(), Stream.of(UNOPTIMISED)).toList());
  }

  boolean isOptimised() {
    return !flags.contains(UNOPTIMISED);
  }

  /** Returns the words after a keyword that starts a comment line, or none. */
  static List<String> directive(Path file, String keyword) throws IOException {
    String start = "// " + keyword + " ";
    return Files.readAllLines(file).stream()
        .filter(line -> line.startsWith(start))
        .flatMap(line -> List.of(line.substring(start.length()).trim().split("\\s+")).stream())
        .toList();
  }

  private static String nameOf(Path sources, Path source) {
    return sources.relativize(source).toString().replaceAll("[/\\\\]", ".").replace(".cpp", "");
  }
}
