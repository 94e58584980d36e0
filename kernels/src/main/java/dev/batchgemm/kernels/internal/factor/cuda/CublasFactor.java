package dev.batchgemm.kernels.internal.factor.cuda;

import static dev.batchgemm.kernels.internal.factor.FactorRoutine.CHOLESKY_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.INVERSE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LOG_DETERMINANT;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.LU_SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.SOLVE;
import static dev.batchgemm.kernels.internal.factor.FactorRoutine.TRIANGULAR_SOLVE;
import static dev.batchgemm.kernels.internal.factor.cuda.AroundCublas.OPERANDS;

import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Plan;
import dev.batchgemm.kernels.internal.batch.Route;
import dev.batchgemm.kernels.internal.cuda.CublasCall;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.factor.FactorProblem;
import dev.batchgemm.kernels.internal.factor.FactorRoutine;
import dev.batchgemm.kernels.internal.factor.Slot;
import dev.batchgemm.kernels.internal.factor.cuda.AroundCublas.Step;
import dev.batchgemm.kernels.internal.factor.cuda.CublasSolver.Getrf;
import dev.batchgemm.kernels.internal.factor.cuda.CublasSolver.Getri;
import dev.batchgemm.kernels.internal.factor.cuda.CublasSolver.Getrs;
import dev.batchgemm.kernels.internal.factor.cuda.CublasSolver.Trsm;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/**
 * A problem on cuBLAS's batched solvers. They get packed copies in double, and all right-hand sides
 * of a shared matrix side by side.
 */
final class CublasFactor implements Plan {
  /** Those that cuBLAS has, or has the costly part of. */
  static final List<FactorRoutine> ROUTINES =
      List.of(
          SOLVE,
          TRIANGULAR_SOLVE,
          INVERSE,
          DETERMINANT,
          LOG_DETERMINANT,
          LU,
          LU_SOLVE,
          CHOLESKY_SOLVE);

  /** A batch whose copies need more is taken in slices. */
  private static final long SCRATCH_BYTES = 64 << 20;

  private final CudaDevice device;
  private final FactorProblem problem;
  private final String why;
  private final long scratchBytes;
  private final List<Axis> own = new ArrayList<>();
  private final List<Axis> shared = new ArrayList<>();
  private final int n;

  /** Of the second matrix that cuBLAS gets, if any: the right-hand sides, or the inverse. */
  private final long columns;

  /** Takes a problem for one of the routines, with matrices that are not empty. */
  CublasFactor(CudaDevice device, FactorProblem problem, String why) {
    this(device, problem, why, SCRATCH_BYTES);
  }

  CublasFactor(CudaDevice device, FactorProblem problem, String why, long scratchBytes) {
    this.device = device;
    this.problem = problem;
    this.why = why;
    this.scratchBytes = scratchBytes;
    for (Axis axis : Axis.folded(problem.axes())) {
      long[] strides = new long[OPERANDS + 1];
      System.arraycopy(each(axis::stride), 0, strides, 0, OPERANDS);
      // One more stride counts the places that share a status, of which the first writes it.
      strides[OPERANDS] = axis.stride(problem.status()) == 0 ? 1 : 0;
      (isShared(axis) ? shared : own).add(new Axis(axis.size(), strides));
    }
    n = (int) problem.shape().n();
    columns = problem.routine() == INVERSE ? n : problem.shape().r() * Axis.count(shared);
  }

  /** Returns whether 32 bits count the entries of all right-hand sides of one matrix. */
  boolean fits() {
    return columns <= Integer.MAX_VALUE / n;
  }

  @Override
  public Route route() {
    List<String> functions =
        new Slice(0, 0, 0, 0).calls().stream().map(CublasCall::function).distinct().toList();
    return new Route(
        "cublas",
        "%s; %s, in double%s"
            .formatted(
                why,
                functions.isEmpty() ? "nothing to solve" : String.join(" and ", functions),
                shared.isEmpty() ? "" : ", factors shared"));
  }

  @Override
  public List<String> copies() {
    String first = problem.routine().slots().get(0).name();
    return List.of(first + " and the other operands are packed on the GPU");
  }

  @Override
  public void run() {
    if (Axis.count(problem.axes()) > 0) {
      FirstFailure.watch(device, problem, this::queue);
    }
  }

  private void queue(long failure) {
    long count = Axis.count(own);
    long bytes = new Slice(0, 1, 0, 0).end;
    long most = Math.min(count, Math.max(1, scratchBytes / bytes));
    try (Temporaries scratch = device.temporaries()) {
      long memory = scratch.allocate(most * bytes);
      for (long first = 0; first < count; first += most) {
        new Slice(first, (int) Math.min(most, count - first), memory, failure).queue();
      }
    }
  }

  private boolean isShared(Axis axis) {
    List<Slot> slots = problem.routine().slots();
    for (int x = 0; x < problem.status(); x++) {
      if (!slots.get(x).isSide() && axis.stride(x) != 0) {
        return false;
      }
    }
    return true;
  }

  /** Returns a number for each operand, in the kernel's order. */
  private long[] each(IntToLongFunction ofOperand) {
    long[] all = new long[OPERANDS];
    for (int x = 0; x <= problem.status(); x++) {
      all[x == problem.status() ? OPERANDS - 1 : x] = ofOperand.applyAsLong(x);
    }
    return all;
  }

  private long[] ofOperands(ToLongFunction<Operand> field) {
    return each(x -> field.applyAsLong(problem.operands().get(x)));
  }

  /** Some of the distinct matrices, and where their copies lie. */
  private final class Slice {
    private final long first;
    private final int count;
    private final long failure;
    private final long a;
    private final long x;
    private final long aList;
    private final long xList;
    private final long scale;
    private final long pivots;
    private final long info;
    private final long end;

    Slice(long first, int count, long memory, long failure) {
      this.first = first;
      this.count = count;
      this.failure = failure;
      long words = (long) count * Double.BYTES;
      a = memory;
      x = a + words * n * n;
      aList = x + words * n * columns;
      xList = aList + words;
      scale = xList + words;
      pivots = scale + words;
      info = pivots + (long) count * n * Integer.BYTES;
      end = info + (long) count * Integer.BYTES;
    }

    /** The status is read from the diagonal, by the rules of our kernels, and replaces the info. */
    void queue() {
      launch(Step.LOAD_MATRICES, (long) count * AroundCublas.THREADS);
      if (problem.shape().r() > 0) {
        launch(Step.LOAD_SIDES, count * columns * n);
      }
      calls().forEach(device::cublas);
      launch(Step.READ_DIAGONALS, count);
      long entries = n * (problem.routine() == LU ? n : columns);
      launch(Step.STORE_RESULTS, count * Math.max(entries, Axis.count(shared)));
    }

    List<CublasCall> calls() {
      CublasCall getrf = new Getrf(n, aList, pivots, info, count);
      int flags = problem.shape().flags();
      List<CublasCall> all =
          switch (problem.routine()) {
            case SOLVE -> List.of(getrf, new Getrs(n, (int) columns, aList, pivots, xList, count));
            case INVERSE -> List.of(getrf, new Getri(n, aList, pivots, xList, info, count));
            case TRIANGULAR_SOLVE -> List.of(trsm(flags, false));
            case LU_SOLVE ->
                List.of(trsm(FactorRoutine.UNIT_DIAGONAL, false), trsm(FactorRoutine.UPPER, false));
            case CHOLESKY_SOLVE -> List.of(trsm(0, false), trsm(0, true));
            default -> List.of(getrf);
          };
      return all.stream().filter(call -> columns > 0 || call instanceof Getrf).toList();
    }

    private CublasCall trsm(int flags, boolean transposed) {
      boolean upper = (flags & FactorRoutine.UPPER) != 0;
      boolean unit = (flags & FactorRoutine.UNIT_DIAGONAL) != 0;
      return new Trsm(upper, transposed, unit, n, (int) columns, aList, xList, count);
    }

    @SuppressWarnings("EnumOrdinal") // The kernel lists the steps and the types in the same order.
    private void launch(Step step, long threads) {
      device.launch(
          new AroundCublas(),
          (threads - 1) / AroundCublas.THREADS + 1,
          new AroundCublas.Arguments(
              step.ordinal(),
              problem.routine().code(),
              problem.type().ordinal(),
              problem.shape().flags(),
              ofOperands(Operand::address),
              ofOperands(Operand::rowStride),
              ofOperands(Operand::columnStride),
              n,
              problem.shape().r(),
              Axis.count(shared),
              first,
              count,
              a,
              x,
              columns,
              aList,
              xList,
              scale,
              pivots,
              info,
              failure,
              own.size(),
              DeviceAxes.of(Stream.concat(own.stream(), shared.stream()).toList())));
    }
  }
}
