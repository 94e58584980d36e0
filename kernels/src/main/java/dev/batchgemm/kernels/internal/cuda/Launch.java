package dev.batchgemm.kernels.internal.cuda;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.KernelSpec.Block;
import dev.batchgemm.kernels.internal.cuda.KernelSpec.Extent;
import dev.batchgemm.kernels.internal.cuda.KernelSpec.Update;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.nio.LongBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A problem on one of our kernels.
 *
 * @param spec the kernel
 * @param problem the problem, turned so that C is column-major
 * @param factors where alpha and beta lie, if not in the problem
 * @param parts into how many sums the terms are dealt
 * @param mostBlocks the largest grid
 */
record Launch(
    KernelSpec spec,
    GemmProblem problem,
    @Nullable DeviceFactors factors,
    int parts,
    int mostBlocks)
    implements GpuWork {

  /** The fewest terms in a part: below it, the second pass costs more than the first gains. */
  private static final int TERMS_PER_PART = 16;

  /** Enough to fill a large GPU, and few enough for one thread to add up. */
  private static final int MOST_PARTS = 1024;

  private static final int ARGUMENT_WORDS = 30;

  /** Plans a problem that is not empty. */
  static Launch of(
      GemmProblem given, @Nullable DeviceFactors factors, Gpu.Traits gpu, CudaSettings settings) {
    boolean turn = given.m() > 1 && Matrices.c(given).byRows();
    GemmProblem problem = turn ? given.transposed() : given;
    if (problem.onlyScales()) {
      problem = withoutProduct(problem);
    }
    int parts = parts(problem);
    long size = Math.max(problem.k(), Math.max(problem.m(), problem.n()));
    Extent extent;
    if (problem.terms() == 1 && size <= LaunchTable.WHOLE_SIZE) {
      extent = Extent.WHOLE;
    } else {
      extent = parts > 1 ? Extent.SPLIT : Extent.BLOCKED;
    }
    Update update = factors == null ? update(problem) : Update.AXPBY_AT;
    KernelSpec spec = LaunchTable.spec(problem, extent, update, settings.method());
    return new Launch(spec, problem, factors, parts, LaunchTable.blocks(gpu, settings));
  }

  @Override
  public String engine() {
    return "cuda";
  }

  @Override
  public String describe() {
    Block block = spec.block();
    String held = spec.extent() == Extent.WHOLE ? "products" : "sub-blocks";
    return "method %s, %s blocks of %s threads, each with %s %s of %s x %s x %s at a time"
            .formatted(
                spec.method(),
                Math.min(rounds(problem), mostBlocks),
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

  /** Queues the launch. One that is split in parts also waits, to give back its scratch memory. */
  void run(Gpu.Kernel kernel, Scratch scratch, long stream) {
    if (spec.extent() != Extent.SPLIT) {
      kernel.launch(grid(rounds(problem)), arguments(problem, 0, false), stream);
      return;
    }
    long entries = problem.m() * problem.n();
    long step = Scratch.BYTES / (entries * parts * sumBytes(problem));
    scratch.lend(
        stream,
        partials -> {
          for (long first = 0; first < problem.batch(); first += step) {
            GemmProblem some = Batches.slice(problem, first, step);
            long adders = ceilDiv(some.batch() * entries, spec.block().threads());
            kernel.launch(grid(rounds(some)), arguments(some, partials, false), stream);
            kernel.launch(grid(adders), arguments(some, partials, true), stream);
          }
        });
  }

  /** Returns a sum of no terms. Alpha goes too, as it may be infinite. */
  private static GemmProblem withoutProduct(GemmProblem p) {
    Operand none = Operand.strided(0, 0, 0, 0);
    return new GemmProblem(
        p.type(), p.m(), p.n(), 1, p.batch(), 0, Scalar.ZERO, none, none, p.beta(), p.c());
  }

  /** Depends on neither the batch nor the device, so that the bits of a sum do not. */
  private static int parts(GemmProblem problem) {
    long room = Scratch.BYTES / sumBytes(problem) / problem.m() / problem.n();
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

  private int grid(long work) {
    return (int) Math.min(work, mostBlocks);
  }

  private long rounds(GemmProblem some) {
    int group = spec.block().group();
    long groups =
        spec.extent() == Extent.SPLIT
            ? some.batch() * ceilDiv(parts, group)
            : ceilDiv(some.batch(), group);
    return groups * ceilDiv(some.m(), spec.m()) * ceilDiv(some.n(), spec.n());
  }

  /** Returns the fields of {@code Arguments} in {@code spec.cuh}. */
  private long[] arguments(GemmProblem some, long partials, boolean secondPass) {
    LongBuffer words = LongBuffer.allocate(ARGUMENT_WORDS);
    put(words, some.a());
    put(words, some.b());
    put(words, some.c());
    put(words, some.alpha(), factors == null ? 0 : factors.alpha());
    put(words, some.beta(), factors == null ? 0 : factors.beta());
    words.put(some.m()).put(some.n()).put(some.k()).put(some.batch()).put(some.terms());
    return words.put(rounds(some)).put(parts).put(partials).put(secondPass ? 1 : 0).array();
  }

  private static void put(LongBuffer words, Operand x) {
    words.put(x.address()).put(x.rowStride()).put(x.columnStride());
    words.put(x.batchStride()).put(x.termStride());
  }

  private static void put(LongBuffer words, Scalar value, long address) {
    words.put(Double.doubleToRawLongBits(value.real()));
    words.put(Double.doubleToRawLongBits(value.imaginary())).put(address);
  }

  private static long ceilDiv(long x, long y) {
    return (x + y - 1) / y;
  }
}
