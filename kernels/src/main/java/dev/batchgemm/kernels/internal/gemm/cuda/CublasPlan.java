package dev.batchgemm.kernels.internal.gemm.cuda;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Op;
import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cuda.CudaDevice;
import dev.batchgemm.kernels.internal.cuda.Gpu;
import dev.batchgemm.kernels.internal.cuda.Temporaries;
import dev.batchgemm.kernels.internal.gemm.GemmOperands;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import dev.batchgemm.kernels.internal.gemm.cuda.CublasGemm.Matrix;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A problem on cuBLAS.
 *
 * @param problem the problem, turned, joined and flattened to suit cuBLAS
 * @param axes its axes, for the operands that are mapped
 * @param obstacle what cuBLAS would need and does not have, if anything; then the plan cannot run
 */
record CublasPlan(GemmProblem problem, BatchAxes axes, @Nullable String obstacle)
    implements GpuWork {
  /** The matrices whose three addresses fit in scratch memory. */
  private static final int LISTED_BATCH = SCRATCH_BYTES / (3 * Long.BYTES);

  /** Plans a problem that is not empty, in the form with the fewest products that cuBLAS takes. */
  static CublasPlan of(GemmProblem given, Gpu.Traits gpu) {
    GemmProblem straight = given.onlyScales() ? given : Batches.joinTerms(given);
    GemmProblem turned = straight.transposed();
    GemmProblem natural = Staging.byRows(GemmOperands.c(straight)) ? turned : straight;
    GemmProblem wider = Batches.joinBatch(straight);
    GemmProblem both = Batches.joinBatch(wider.transposed());
    return Stream.of(
            wider,
            Batches.joinBatch(turned),
            both,
            both.transposed(),
            wider.transposed(),
            Batches.joinBatch(turned).transposed(),
            straight,
            turned)
        .map(form -> as(form, gpu))
        .filter(plan -> plan.obstacle == null)
        .min(Comparator.comparingLong(plan -> plan.problem.batch()))
        .orElseGet(() -> as(natural, gpu));
  }

  private static CublasPlan as(GemmProblem form, Gpu.Traits gpu) {
    BatchAxes axes = BatchAxes.of(form, false);
    GemmProblem flat = axes.flatten(form);
    return new CublasPlan(flat, axes, obstacle(flat, axes, gpu));
  }

  @Override
  public String engine() {
    return "cublas";
  }

  @Override
  public String describe(CudaDevice device) {
    return "%s on %s products of %s x %s x %s"
        .formatted(
            isListed(problem) ? "pointer-array GEMM" : "strided-batched GEMM",
            problem.batch(),
            problem.m(),
            problem.n(),
            problem.k());
  }

  @Override
  public void run(CudaDevice device) {
    boolean makesLists =
        isListed(problem) && !operands(problem).stream().allMatch(x -> x.operand().indirect());
    long step = makesLists ? LISTED_BATCH : Integer.MAX_VALUE;
    for (long first = 0; first < problem.batch(); first += step) {
      for (long term = 0; term < problem.terms(); term++) {
        GemmProblem some = Batches.term(Batches.slice(problem, first, step), term);
        try (Temporaries lists = device.temporaries()) {
          device.cublas(call(makesLists ? list(some, first, lists) : some));
        }
      }
    }
  }

  private static @Nullable String obstacle(GemmProblem p, BatchAxes axes, Gpu.Traits gpu) {
    boolean narrow = p.type().bytes() == 2;
    if (p.onlyScales()) {
      return "a promise to leave A and B unread when there is no product";
    }
    if (gpu.architecture() < (p.type() == ElementType.BFLOAT16 ? 80 : 50)) {
      return p.type() + " on this GPU";
    }
    if (Math.max(p.k(), Math.max(p.m(), p.n())) > Integer.MAX_VALUE) {
      return "64-bit sizes";
    }
    if (p.terms() > 1
        && (narrow || p.a().indirect() || p.b().indirect() || axes.maps(A) || axes.maps(B))) {
      return "a sum of such terms";
    }
    for (int operand = A; operand <= C; operand++) {
      MatrixBatch x = operands(p).get(operand);
      if (matrix(x) == null) {
        return "these strides, or conjugation without transposition";
      }
      if (!isAligned(x, axes.strideBits(operand), narrow && isListed(p))) {
        return "a promise for matrices that are aligned like these";
      }
    }
    return Objects.requireNonNull(matrix(GemmOperands.c(p))).op() == Op.N ? null : "a row-major C";
  }

  /** Lists of 16-bit matrices may need 16 bytes, which the addresses in a given list may lack. */
  private static boolean isAligned(MatrixBatch x, long strideBits, boolean toWidest) {
    Operand operand = x.operand();
    if (operand.indirect()) {
      return !toWidest;
    }
    long bits = operand.address() | (strideBits * x.type().bytes());
    return bits % (toWidest ? StageLayout.WIDEST : x.type().bytes()) == 0;
  }

  /**
   * The documentation of cuBLAS promises nothing for a stride of 0, so that takes a list too, as a
   * mapped operand does.
   */
  private static boolean isListed(GemmProblem p) {
    return operands(p).stream().anyMatch(x -> x.operand().indirect() || x.isShared());
  }

  private static List<MatrixBatch> operands(GemmProblem p) {
    return List.of(GemmOperands.a(p), GemmOperands.b(p), GemmOperands.c(p));
  }

  private static @Nullable Matrix matrix(MatrixBatch x) {
    Operand at = x.operand();
    long plain = x.conjugate() ? 0 : x.leadingDimension();
    long ld = plain > 0 ? plain : x.transposed().leadingDimension();
    if (ld == 0) {
      return null;
    }
    Op op = plain > 0 ? Op.N : x.conjugate() ? Op.C : Op.T;
    long span = ld * (plain > 0 ? x.columns() : x.rows());
    return new Matrix(op, at.address(), (int) ld, x.count() == 1 ? span : at.batchStride());
  }

  private static CublasGemm call(GemmProblem p) {
    List<Matrix> x = operands(p).stream().map(y -> Objects.requireNonNull(matrix(y))).toList();
    return new CublasGemm(
        p.type(),
        p.c().indirect(),
        (int) p.m(),
        (int) p.n(),
        (int) p.k(),
        (int) p.batch(),
        p.alpha(),
        x.get(0),
        x.get(1),
        p.beta(),
        x.get(2));
  }

  /** Returns the problem with every operand listed, having sent the missing lists to the device. */
  private GemmProblem list(GemmProblem p, long first, Temporaries memory) {
    ByteBuffer addresses =
        ByteBuffer.allocateDirect(3 * Long.BYTES * (int) p.batch()).order(ByteOrder.nativeOrder());
    long lists = memory.allocate(addresses.capacity());
    Operand a =
        Batches.list(
            p.type(), p.a(), p.batch(), addresses, lists, at -> axes.mappedOffset(A, first + at));
    Operand b =
        Batches.list(
            p.type(), p.b(), p.batch(), addresses, lists, at -> axes.mappedOffset(B, first + at));
    Operand c =
        Batches.list(
            p.type(), p.c(), p.batch(), addresses, lists, at -> axes.mappedOffset(C, first + at));
    memory.send(addresses, lists);
    return p.withOperands(a, b, c);
  }
}
