import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.tools.Builder;

/**
 * Builds the native library. JavaCPP writes the binding, but cannot give each instruction set its
 * own flags or compile in parallel, so this does. Maven runs it with the {@code native.*}
 * properties of the pom.
 */
public final class NativeBuild {
  private static final String PACKAGE = "dev.batchgemm.kernels.internal.cpu";
  private static final String LIBRARY = "jniNativeKernels";

  /** Contraction is off so that only the kernels decide where an FMA rounds. */
  private static final String FLAGS =
      "-std=c++17 -O2 -fPIC -pthread -fvisibility=hidden -ffp-contract=off -fno-tree-vectorize"
          + " -Wall -Wextra";

  private static final int PROGRESS_LINES = 5;

  private final String platform = setting("native.platform", Loader.getPlatform());
  private final Path sources = Path.of(setting("native.sources", "src/main/cpp"));
  private final Path work = Path.of(setting("native.work", "target/native"), platform);
  private final Path output = Path.of(setting("native.output", "target/classes"));
  private final Compiler compiler;

  private NativeBuild(String name) {
    // A newer compiler's new warning must not stop a user's build.
    String errors = "true".equals(System.getenv("CI")) ? "-Werror" : "";
    String flags = String.join(" ", FLAGS, errors, setting("native.flags", ""));
    List<String> command = new ArrayList<>(List.of(name, "-I" + sources));
    command.addAll(List.of(flags.trim().split("\\s+")));
    compiler = new Compiler(command, work);
  }

  public static void main(String[] args) throws Exception {
    String named = setting("native.compiler", "");
    List<String> candidates = named.isEmpty() ? List.of("g++", "clang++") : List.of(named);
    for (String candidate : candidates) {
      if (Compiler.exists(candidate)) {
        new NativeBuild(candidate).build();
        return;
      }
    }
    System.err.println(
        "[WARNING] No C++ compiler found (tried "
            + String.join(", ", candidates)
            + "), so BatchGemm is built without its fast kernels and will run in plain Java."
            + " Install g++, or name a compiler with -Dnative.compiler, and build again.");
  }

  private void build() throws Exception {
    Files.createDirectories(work);
    List<InstructionSet> sets = chosenSets();
    // The narrowest code comes first: of inline functions that objects share, the first is linked.
    List<Unit> units = new ArrayList<>();
    List<Path> files = sourceFiles();
    for (Path file : files) {
      if (!isPerSet(file)) {
        units.add(Unit.baseline(sources, file, sets));
      }
    }
    for (InstructionSet set : sets) {
      for (Path file : files) {
        if (isPerSet(file)) {
          units.addAll(Unit.forSet(sources, file, set));
        }
      }
    }
    List<Path> ours = units.stream().map(compiler::object).toList();
    units.addAll(0, binding());
    compile(units, sets);
    // For programs that test the kernels without a JVM.
    Files.write(
        work.resolve("objects"), ours.stream().map(o -> o.getFileName().toString()).toList());
    link(units);
  }

  /** Reads {@code native.sets}: all, the one that this machine will run, or a list of names. */
  private List<InstructionSet> chosenSets() throws InterruptedException, IOException {
    List<InstructionSet> all = InstructionSet.of(sources, platform);
    String wanted = setting("native.sets", "all");
    if (wanted.equals("all") || all.size() == 1) {
      return all;
    }
    if (wanted.equals("host")) {
      String macros = compiler.hostMacros();
      return List.of(all.stream().filter(set -> set.isAmong(macros)).reduce((x, y) -> y).get());
    }
    List<String> names = all.stream().map(InstructionSet::name).toList();
    List<String> listed = List.of(wanted.split(","));
    if (!names.containsAll(listed)) {
      throw new IllegalArgumentException(
          "native.sets is '" + wanted + "'; expected all, host or some of " + names);
    }
    return all.stream().filter(set -> listed.contains(set.name())).toList();
  }

  private List<Unit> binding() throws Exception {
    Builder builder = new Builder(new QuietLogger()).properties(platform).compile(false);
    builder.outputDirectory(work.toFile()).classesOrPackages(PACKAGE + ".NativeKernels").build();
    List<String> flags = new ArrayList<>(List.of("-w"));
    try (Stream<Path> jni = Files.walk(Path.of(System.getProperty("java.home"), "include"), 1)) {
      jni.filter(Files::isDirectory).sorted().forEach(folder -> flags.add("-I" + folder));
    }
    return Stream.of(LIBRARY, "jnijavacpp")
        .map(name -> new Unit(name, work.resolve(name + ".cpp"), flags))
        .toList();
  }

  private void compile(List<Unit> units, List<InstructionSet> sets) throws Exception {
    List<Callable<Void>> jobs = new ArrayList<>();
    AtomicInteger finished = new AtomicInteger();
    for (Unit unit : units) {
      if (!compiler.isCurrent(unit)) {
        jobs.add(
            () -> {
              compiler.compile(unit);
              report(finished.incrementAndGet(), jobs.size());
              return null;
            });
      }
    }
    if (jobs.isEmpty()) {
      return;
    }
    System.out.printf(
        "Compiling BatchGemm's kernels for %s %s: %d of %d units%n",
        platform, sets.stream().map(InstructionSet::name).toList(), jobs.size(), units.size());
    ExecutorService pool = Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
    try {
      for (Future<Void> job : jobs.stream().map(pool::submit).toList()) {
        job.get();
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private static void report(int done, int all) {
    if (all > 2 * PROGRESS_LINES && done * PROGRESS_LINES % all < PROGRESS_LINES) {
      System.out.printf("  %d of %d compiled%n", done, all);
    }
  }

  private void link(List<Unit> units) throws Exception {
    Properties names = Loader.loadProperties(platform, "generic");
    String name =
        names.getProperty("platform.library.prefix")
            + LIBRARY
            + names.getProperty("platform.library.suffix");
    List<String> arguments = new ArrayList<>();
    units.forEach(unit -> arguments.add(compiler.object(unit).toString()));
    if (platform.startsWith("linux")) {
      // The workers outlive any class loader, so their code must never be unloaded.
      arguments.add("-Wl,-z,nodelete");
    }
    arguments.addAll(List.of("-shared", "-o", work.resolve(name).toString()));
    compiler.run(arguments);
    Path folder = output.resolve(PACKAGE.replace('.', '/')).resolve(platform);
    Files.createDirectories(folder);
    Files.copy(work.resolve(name), folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
  }

  private List<Path> sourceFiles() throws IOException {
    try (Stream<Path> all = Files.walk(sources)) {
      return all.filter(path -> path.toString().endsWith(".cpp")).sorted().toList();
    }
  }

  private static boolean isPerSet(Path source) {
    return source.toString().endsWith(".simd.cpp");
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
