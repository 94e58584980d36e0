package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.List;

/** What will run for a product on the CPU: OpenBLAS, our kernels or plain Java. */
public final class CpuGemm implements Plan {
  /** Plain Java loses to OpenBLAS as soon as a product outweighs the call. */
  private static final long JAVA_OPENBLAS_SIZE = 24;

  /** Whether a problem goes to OpenBLAS, and why. */
  private enum Choice {
    OPENBLAS("m, n and k are all at least %d"),
    SMALL("m, n or k is below %d"),
    UNSUITED("OpenBLAS cannot take this type, layout or sum"),
    SLOWER("OpenBLAS is missing, or has narrower vectors on this processor"),
    TOO_MANY_THREADS("OpenBLAS would use more threads than this call may");

    private final String reason;

    Choice(String reason) {
      this.reason = reason;
    }
  }

  private final CpuEngine engine;
  private final GemmProblem problem;
  private final Choice choice;
  private final int threads;

  /** The record for our kernels; empty if they are not used. */
  private final long[] record;

  private CpuGemm(CpuDevice device, GemmProblem problem) {
    this.engine = device.engine();
    this.problem = problem;
    this.choice = choose(device, problem);
    boolean isNative = choice != Choice.OPENBLAS && engine != CpuEngine.JAVA && !problem.isEmpty();
    this.threads = isNative ? NativeGemm.threads(device, problem) : 1;
    this.record = isNative ? NativeGemm.record(device, threads, problem) : new long[0];
  }

  /** Returns what will run for a problem. */
  public static Plan plan(CpuDevice device, GemmProblem problem) {
    return new CpuGemm(device, problem);
  }

  /** Returns the size that m, n and k must all reach for a problem to go to OpenBLAS. */
  public static long openBlasSize(CpuEngine engine) {
    return switch (engine) {
      case JAVA -> JAVA_OPENBLAS_SIZE;
      case PORTABLE -> NativeGemm.PORTABLE_OPENBLAS_SIZE;
      default -> NativeGemm.OPENBLAS_SIZE;
    };
  }

  /** Returns whether large problems of BLAS's types and layouts go to OpenBLAS. */
  public static boolean usesOpenBlas(CpuDevice device) {
    return chooseForLarge(device) == Choice.OPENBLAS;
  }

  @Override
  public Route route() {
    if (problem.isEmpty()) {
      return new Route(engine.label(), "the result is empty");
    }
    String why = choice.reason.formatted(openBlasSize(engine));
    if (choice == Choice.OPENBLAS) {
      return new Route("openblas", why);
    }
    String plan =
        record.length == 0
            ? "plain loops"
            : nativePlan().get(0)
                + (threads == 1 ? ", 1 thread" : ", up to " + threads + " threads");
    return new Route(engine.label(), why + "; " + plan);
  }

  @Override
  public List<String> copies() {
    return record.length == 0
        ? List.of()
        : nativePlan().stream()
            .skip(1)
            .map(name -> name + " is copied a matrix at a time, as it has no contiguous axis")
            .toList();
  }

  @Override
  public void run() {
    if (record.length > 0) {
      NativeGemm.routine().run(record);
    } else if (choice == Choice.OPENBLAS) {
      problem.forEachSlice(OpenBlasGemm::run);
    } else {
      JavaGemm.run(problem);
    }
  }

  private List<String> nativePlan() {
    return NativeGemm.routine().describe(record).lines().toList();
  }

  private static Choice choose(CpuDevice device, GemmProblem problem) {
    if (Math.min(problem.m(), Math.min(problem.n(), problem.k())) < openBlasSize(device.engine())) {
      return Choice.SMALL;
    }
    return OpenBlasGemm.takes(problem) ? chooseForLarge(device) : Choice.UNSUITED;
  }

  /** OpenBLAS's number of threads is the whole process's, and not ours to change. */
  private static Choice chooseForLarge(CpuDevice device) {
    if (!OpenBlasGemm.canBeat(device.engine())) {
      return Choice.SLOWER;
    }
    return device.engine() == CpuEngine.JAVA
            || OpenBlasGemm.threads() <= device.threads().getAsInt()
        ? Choice.OPENBLAS
        : Choice.TOO_MANY_THREADS;
  }
}
