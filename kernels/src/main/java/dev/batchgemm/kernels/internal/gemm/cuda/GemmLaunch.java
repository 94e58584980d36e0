package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.DeviceAxes;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.gemm.GemmOperands;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmArguments.Factor;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmArguments.Strides;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Block;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Extent;
import dev.batchgemm.kernels.internal.gemm.cuda.GemmSpec.Update;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A problem on one of our kernels.
 *
 * @param spec the kernel
 * @param problem the problem, turned so that C is column-major, and flattened
 * @param axes its axes
 * @param factors where alpha and beta lie, if not in the problem
 * @param parts into how many sums the terms are dealt
 */
record GemmLaunch(
    GemmSpec spec, GemmProblem problem, BatchAxes axes, @Nullable DeviceFactors factors, int parts)
    implements GpuWork {

  /** The fewest terms in a part: below it, the second pass costs more than the first gains. */
  private static final int TERMS_PER_PART = 16;

  /** Enough to fill a large GPU, and few enough for one thread to add up. */
  private static final int MOST_PARTS = 1024;

  /**
   * Plans a problem that is not empty, by a method if that is not 0. Where sizes vary, it takes one
   * of a few kernels that serve every size, batch and pair of factors.
   */
  static GemmLaunch of(
      GemmProblem given, @Nullable DeviceFactors factors, int method, boolean sizesVary) {
    boolean turn = given.m() > 1 && Staging.byRows(GemmOperands.c(given));
    GemmProblem turned = turn ? given.transposed() : given;
    GemmProblem needed = turned.onlyScales() ? withoutProduct(turned) : turned;
    BatchAxes axes = BatchAxes.of(needed, sizesVary);
    GemmProblem problem = axes.flatten(needed);
    List<Staging> operands =
        List.of(
            Staging.of(GemmOperands.a(problem), axes, A),
            Staging.of(GemmOperands.b(problem), axes, B),
            Staging.of(GemmOperands.c(problem), axes, C));
    int parts = parts(problem);
    Extent extent = parts > 1 ? Extent.SPLIT : Extent.BLOCKED;
    if (sizesVary) {
      return new GemmLaunch(
          LaunchTable.forAnySize(operands, extent), problem, axes, factors, parts);
    }
    if (problem.terms() == 1 && operands.stream().allMatch(Staging::fitsWhole)) {
      extent = Extent.WHOLE;
    }
    Update update = factors == null ? update(problem) : Update.AXPBY_AT;
    return new GemmLaunch(
        LaunchTable.spec(operands, extent, update, method), problem, axes, factors, parts);
  }

  @Override
  public String engine() {
    return "cuda";
  }

  @Override
  public String describe(CudaDevice device) {
    Block block = spec.block();
    String held = spec.extent() == Extent.WHOLE ? "products" : "sub-blocks";
    return "method %s, %s blocks of %s threads, each with %s %s of %s x %s x %s at a time"
            .formatted(
                spec.method(),
                device.blocks(rounds(problem)),
                block.threads(),
                block.group(),
                held,
                spec.m(),
                spec.n(),
                spec.k())
        + " in %s bytes of shared memory, %s x %s entries a thread, loads of %s and %s bytes"
            .formatted(
                spec.sharedBytes(),
                block.tileRows(),
                block.tileColumns(),
                spec.a().width(),
                spec.b().width())
        + (parts > 1 ? ", the terms summed in " + parts + " parts" : "");
  }

  @Override
  public void run(CudaDevice device) {
    if (spec.extent() != Extent.SPLIT) {
      device.launch(spec, rounds(problem), arguments(problem, 0, 0, false));
      return;
    }
    long entries = problem.m() * problem.n();
    long step = SCRATCH_BYTES / (entries * parts * sumBytes(problem));
    try (Temporaries scratch = device.temporaries()) {
      long partials = scratch.allocate(SCRATCH_BYTES);
      for (long first = 0; first < problem.batch(); first += step) {
        GemmProblem some = Batches.slice(problem, first, step);
        long adders = ceilDiv(some.batch() * entries, spec.block().threads());
        device.launch(spec, rounds(some), arguments(some, first, partials, false));
        device.launch(spec, adders, arguments(some, first, partials, true));
      }
    }
  }

  /** Returns a sum of no terms. Alpha goes too, as it may be infinite. */
  private static GemmProblem withoutProduct(GemmProblem p) {
    Operand none = Operand.strided(0, 0, 0, 0);
    return new GemmProblem(
        p.type(),
        p.m(),
        p.n(),
        1,
        p.batch(),
        0,
        Scalar.ZERO,
        none,
        none,
        p.beta(),
        p.c(),
        p.outer().stream()
            .filter(axis -> !GemmProblem.isSummed(axis))
            .map(axis -> new Axis(axis.size(), 0, 0, axis.stride(C)))
            .toList());
  }

  /** Depends on neither the batch nor the device, so that the bits of a sum do not. */
  private static int parts(GemmProblem problem) {
    long room = SCRATCH_BYTES / sumBytes(problem) / problem.m() / problem.n();
    return (int)
        Math.max(1, Math.min(problem.terms() / TERMS_PER_PART, Math.min(room, MOST_PARTS)));
  }

  private static int sumBytes(GemmProblem problem) {
    return Math.max(problem.type().bytes(), Float.BYTES);
  }

  private static Update update(GemmProblem problem) {
    boolean plain = problem.alpha().isOne();
    if (problem.beta().isZero()) {
      return plain ? Update.ASSIGN : Update.SCALE;
    }
    return plain && problem.beta().isOne() ? Update.ADD : Update.AXPBY;
  }

  private long rounds(GemmProblem some) {
    int group = spec.block().group();
    long groups =
        spec.extent() == Extent.SPLIT
            ? some.batch() * ceilDiv(parts, group)
            : ceilDiv(some.batch(), group);
    return groups * ceilDiv(some.m(), spec.m()) * ceilDiv(some.n(), spec.n());
  }

  private GemmArguments arguments(GemmProblem some, long first, long partials, boolean secondPass) {
    return new GemmArguments(
        Strides.of(some.a()),
        Strides.of(some.b()),
        Strides.of(some.c()),
        Factor.of(some.alpha(), factors == null ? 0 : factors.alpha()),
        Factor.of(some.beta(), factors == null ? 0 : factors.beta()),
        some.m(),
        some.n(),
        some.k(),
        some.batch(),
        some.terms(),
        rounds(some),
        parts,
        partials,
        secondPass ? 1 : 0,
        first,
        axes.kept().size(),
        DeviceAxes.of(axes.all()));
  }

  private static long ceilDiv(long x, long y) {
    return (x + y - 1) / y;
  }
}
