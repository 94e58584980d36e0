import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** Compiles units on all processors, and says how far it has come. */
final class Compilation implements AutoCloseable {
  private static final Path SYSTEM_HEADERS = Path.of("src/build/cpp/precompiled.h");

  /** Precompiling the system headers takes as long as so many units spend on them. */
  private static final int UNITS_THAT_REPAY_PRECOMPILING = 5;

  private static final int PROGRESS_LINES = 10;

  private final ExecutorService pool =
      Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
  private final List<Future<?>> jobs = new ArrayList<>();
  private final List<Path> temporaries = new ArrayList<>();
  private final AtomicInteger finished = new AtomicInteger();
  private final ObjectFiles objects;
  private final int total;

  Compilation(ObjectFiles objects, int total) {
    this.objects = objects;
    this.total = total;
  }

  void start(List<Unit> units) {
    start(units, List.of());
  }

  /** Starts on the units of one instruction set. */
  void start(List<Unit> units, InstructionSet set) throws IOException, InterruptedException {
    // ccache cannot keep what used a precompiled header, and clang shows a missing #include.
    Compiler compiler = objects.compiler();
    boolean canPrecompile = !compiler.isClang() && !compiler.isCached();
    // GCC takes a precompiled header only at its own level of optimisation.
    for (boolean optimised : List.of(true, false)) {
      List<Unit> alike = units.stream().filter(unit -> unit.isOptimised() == optimised).toList();
      boolean precompiles = canPrecompile && alike.size() >= UNITS_THAT_REPAY_PRECOMPILING;
      start(alike, precompiles ? precompileFor(set, optimised) : List.of());
    }
  }

  void await() throws Exception {
    for (Future<?> job : jobs) {
      job.get();
    }
  }

  @Override
  public void close() throws IOException {
    pool.shutdownNow();
    for (Path file : temporaries) {
      Files.deleteIfExists(file);
    }
  }

  private void start(List<Unit> units, List<String> shortcuts) {
    for (Unit unit : units) {
      jobs.add(
          pool.submit(
              () -> {
                objects.compile(unit, shortcuts);
                report(finished.incrementAndGet());
                return null;
              }));
    }
  }

  /**
   * Returns the flags that use the result. Where GCC rejects that, it reads the copy beside it,
   * which therefore stays for the units that depend on it.
   */
  private List<String> precompileFor(InstructionSet set, boolean optimised)
      throws IOException, InterruptedException {
    Path header = objects.folder().resolve(set.name() + (optimised ? "" : ".plain") + ".system.h");
    Path precompiled = Path.of(header + ".gch");
    temporaries.add(precompiled);
    Files.write(header, Files.readAllBytes(SYSTEM_HEADERS));
    List<String> arguments = new ArrayList<>(objects.flags());
    arguments.addAll(set.flags());
    if (!optimised) {
      arguments.add(Unit.UNOPTIMISED);
    }
    arguments.addAll(List.of("-x", "c++-header", header.toString(), "-o", precompiled.toString()));
    objects.compiler().run(arguments);
    List<String> flags = new ArrayList<>(List.of("-include", header.toString()));
    if (set.flags().contains("-mavx512f")) {
      // simd/avx512.h says why. GCC 12 forgets such a pragma in a precompiled header.
      flags.addAll(List.of("-Wno-uninitialized", "-Wno-maybe-uninitialized"));
    }
    return flags;
  }

  private void report(int done) {
    if (total > 2 * PROGRESS_LINES && done * PROGRESS_LINES % total < PROGRESS_LINES) {
      System.out.printf("  %d of %d compiled%n", done, total);
    }
  }
}
