import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.tools.Builder;

/**
 * Builds the native library. JavaCPP writes the binding, but cannot give each instruction set its
 * own flags or compile in parallel, so this does. Maven runs it in the module's folder, with the
 * {@code native.*} properties of the pom.
 */
public final class NativeBuild {
  private static final String PACKAGE = "dev.batchgemm.kernels.internal.cpu";
  private static final String LIBRARY = "jniNativeKernels";
  private static final Path BINDING = Path.of("src/build/cpp/binding.cpp");

  /** Contraction is off so that only the kernels decide where an FMA rounds. */
  private static final String FLAGS =
      "-std=c++17 -O2 -fPIC -pthread -fvisibility=hidden -ffp-contract=off -fno-tree-vectorize"
          + " -Wall -Wextra";

  private final Platform platform = new Platform(setting("native.platform", Loader.getPlatform()));
  private final Path sources = Path.of(setting("native.sources", "src/main/cpp"));
  private final Path work = Path.of(setting("native.work", "target/native"), platform.name());
  private final Path output = Path.of(setting("native.output", "target/classes"));
  private final List<String> userFlags = words(setting("native.flags", ""));
  private final String unoptimised = setting("native.unoptimised", "");
  private final Compiler compiler;
  private final ObjectFiles objects;

  private NativeBuild(Compiler compiler) {
    List<String> flags = new ArrayList<>(List.of("-I" + sources));
    flags.addAll(words(FLAGS));
    // A newer compiler's new warning must not stop a user's build.
    if ("true".equals(System.getenv("CI"))) {
      flags.add("-Werror");
    }
    flags.addAll(platform.compilerFlags(compiler.isClang()));
    flags.addAll(userFlags);
    this.compiler = compiler;
    objects = new ObjectFiles(work, compiler, flags);
  }

  public static void main(String[] args) throws Exception {
    String named = setting("native.compiler", "");
    List<String> candidates = named.isEmpty() ? List.of("g++", "clang++") : List.of(named);
    Optional<Compiler> compiler = Compiler.firstOf(candidates);
    if (compiler.isPresent()) {
      new NativeBuild(compiler.get()).buildAlone();
      return;
    }
    System.err.println(
        "[WARNING] No C++ compiler found (tried "
            + String.join(", ", candidates)
            + "), so BatchGemm is built without its fast kernels and will run in plain Java."
            + " Install g++, or name a compiler with -Dnative.compiler, and build again.");
  }

  /** Waits for any other build in the same folder, and then finds its objects current. */
  private void buildAlone() throws Exception {
    Files.createDirectories(work);
    try (FileChannel file = FileChannel.open(work.resolve("lock"), CREATE, WRITE)) {
      file.lock();
      build();
    }
  }

  private void build() throws Exception {
    List<InstructionSet> sets = chosenSets();
    List<Unit> baseline = new ArrayList<>(List.of(binding()));
    Map<InstructionSet, List<Unit>> perSet = new LinkedHashMap<>();
    sets.forEach(set -> perSet.put(set, new ArrayList<>()));
    for (Path file : sourceFiles()) {
      if (file.toString().endsWith(".simd.cpp")) {
        for (InstructionSet set : sets) {
          for (Unit unit : Unit.forSet(sources, file, set)) {
            boolean isSpared = (platform.name() + "/" + unit.name()).matches(unoptimised);
            perSet.get(set).add(isSpared ? unit.unoptimised() : unit);
          }
        }
      } else {
        baseline.add(Unit.baseline(sources, file, sets));
      }
    }
    // The narrowest code comes first: of inline functions that objects share, the first is linked.
    List<Unit> all = new ArrayList<>(baseline);
    perSet.values().forEach(all::addAll);

    List<Unit> stale = new ArrayList<>();
    for (Unit unit : all) {
      if (!objects.isCurrent(unit)) {
        stale.add(unit);
      }
    }
    if (!stale.isEmpty()) {
      System.out.printf(
          "Compiling BatchGemm's kernels with %s for %s %s: %d of %d units%n",
          compiler.name(),
          platform.name(),
          sets.stream().map(InstructionSet::name).toList(),
          stale.size(),
          all.size());
    }
    try (Compilation compilation = new Compilation(objects, stale.size())) {
      compilation.start(baseline.stream().filter(stale::contains).toList());
      for (InstructionSet set : sets) {
        compilation.start(perSet.get(set).stream().filter(stale::contains).toList(), set);
      }
      compilation.await();
    }
    publish(link(all.stream().map(objects::of).toList()));
  }

  /**
   * Reads {@code native.sets}: all, or a list of names, in which host is the widest that this
   * machine runs.
   */
  private List<InstructionSet> chosenSets() throws InterruptedException, IOException {
    List<InstructionSet> all = InstructionSet.of(sources, platform.name());
    String wanted = setting("native.sets", "all");
    if (wanted.equals("all") || all.size() == 1) {
      return all;
    }
    List<String> names = all.stream().map(InstructionSet::name).toList();
    List<String> listed = new ArrayList<>(List.of(wanted.split(",")));
    if (listed.remove("host")) {
      String macros = compiler.hostMacros();
      listed.add(all.stream().filter(set -> set.isAmong(macros)).reduce((x, y) -> y).get().name());
    }
    if (listed.isEmpty() || !names.containsAll(listed)) {
      throw new IllegalArgumentException(
          "native.sets is '" + wanted + "'; expected all, host or some of " + names);
    }
    return all.stream().filter(set -> listed.contains(set.name())).toList();
  }

  /** JavaCPP orders the methods anew in each run, so it runs only if their class has changed. */
  private void writeBinding() throws Exception {
    byte[] declarations;
    try (InputStream in =
        ClassLoader.getSystemResourceAsStream(PACKAGE.replace('.', '/') + "/NativeKernels.class")) {
      declarations = in.readAllBytes();
    }
    Path stamp = work.resolve(LIBRARY + ".stamp");
    if (Files.exists(stamp)
        && Files.exists(work.resolve(LIBRARY + ".cpp"))
        && Arrays.equals(Files.readAllBytes(stamp), declarations)) {
      return;
    }
    Builder builder = new Builder(new QuietLogger()).properties(platform.name()).compile(false);
    builder.outputDirectory(work.toFile()).classesOrPackages(PACKAGE + ".NativeKernels").build();
    Files.write(stamp, declarations);
  }

  private Unit binding() throws Exception {
    writeBinding();
    List<String> flags = new ArrayList<>(List.of("-w", "-I" + work));
    flags.addAll(platform.bindingFlags());
    try (Stream<Path> jni = Files.walk(Path.of(System.getProperty("java.home"), "include"), 1)) {
      jni.filter(Files::isDirectory).sorted().forEach(folder -> flags.add("-I" + folder));
    }
    return new Unit("binding", BINDING, flags);
  }

  private Path link(List<Path> files) throws Exception {
    Path library = work.resolve(platform.fileOf(LIBRARY));
    List<String> flags = new ArrayList<>(platform.linkerFlags());
    flags.addAll(userFlags);
    compiler.link(files, flags, library);
    // For programs that test the kernels without a JVM, and so without the binding.
    Files.write(
        work.resolve("objects"),
        files.stream().skip(1).map(file -> file.getFileName().toString()).toList());
    return library;
  }

  private void publish(Path library) throws IOException {
    Path folder = output.resolve(PACKAGE.replace('.', '/')).resolve(platform.name());
    Path copy = Files.createDirectories(folder).resolve(library.getFileName());
    // A new date would have Maven make the jar, and compile what depends on it, again.
    if (!Files.exists(copy) || Files.mismatch(library, copy) >= 0) {
      Files.copy(library, copy, StandardCopyOption.REPLACE_EXISTING);
    }
    // Cross builds follow this machine's, so what they have left here is from older sources.
    if (setting("native.platform", "").isEmpty()) {
      try (Stream<Path> files = Files.walk(folder.getParent(), 2)) {
        for (Path file : files.toList()) {
          if (file.getFileName().toString().contains(LIBRARY) && !file.equals(copy)) {
            Files.delete(file);
          }
        }
      }
    }
  }

  private List<Path> sourceFiles() throws IOException {
    try (Stream<Path> all = Files.walk(sources)) {
      return all.filter(path -> path.toString().endsWith(".cpp")).sorted().toList();
    }
  }

  private static List<String> words(String text) {
    return text.isBlank() ? List.of() : List.of(text.trim().split("\\s+"));
  }

  private static String setting(String name, String otherwise) {
    String value = System.getProperty(name, "");
    return value.isBlank() ? otherwise : value;
  }

  private static final class QuietLogger extends org.bytedeco.javacpp.tools.Logger {
    @Override
    public void info(String message) {}
  }
}
