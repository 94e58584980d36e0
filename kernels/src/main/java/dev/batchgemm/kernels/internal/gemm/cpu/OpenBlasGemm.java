package dev.batchgemm.kernels.internal.gemm.cpu;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasConjNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasConjTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_cgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_sgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_zgemm;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.MatrixBatch;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.CpuEngine;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import dev.batchgemm.kernels.internal.gemm.GemmOperands;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.List;
import java.util.Locale;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.openblas.global.openblas_nolapack;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Large matrices, one OpenBLAS call each. OpenBLAS brings its own threads. */
final class OpenBlasGemm {
  private OpenBlasGemm() {}

  /**
   * Returns whether OpenBLAS is here with vectors as wide as an engine's. It falls back to narrow
   * ones on a processor that it does not know, and then loses to our tiles at every size.
   */
  static boolean canBeat(CpuEngine engine) {
    return Library.IS_LOADED
        && (engine.compareTo(CpuEngine.PORTABLE) <= 0 || engine.compareTo(Core.WIDTH) <= 0);
  }

  /** Returns how many threads OpenBLAS uses now, or 1 if the BLAS in its place does not say. */
  static long threads() {
    return Threads.FUNCTION == null ? 1 : Threads.ask(Threads.FUNCTION);
  }

  /** Returns the engine with the same vectors as the kernels that OpenBLAS calls by this name. */
  static CpuEngine widthOf(String core) {
    return switch (core.toLowerCase(Locale.ROOT)) {
      case "skylakex", "cooperlake", "sapphirerapids" -> CpuEngine.AVX512;
      case "haswell", "zen" -> CpuEngine.AVX2;
      default -> CpuEngine.PORTABLE;
    };
  }

  /** Returns whether OpenBLAS can take a problem as it lies in memory. */
  static boolean takes(GemmProblem p) {
    return p.type() != ElementType.HALF
        && p.type() != ElementType.BFLOAT16
        && p.terms() == 1
        && p.outer().stream().noneMatch(GemmProblem::isSummed)
        && !p.onlyScales()
        && leading(GemmOperands.a(p)) > 0
        && leading(GemmOperands.b(p)) > 0
        && leading(GemmOperands.c(p)) > 0;
  }

  static void run(GemmProblem given) {
    GemmProblem problem = GemmOperands.c(given).leadingDimension() > 0 ? given : given.transposed();
    try (Pointer alpha = complex(problem.type(), problem.alpha());
        Pointer beta = complex(problem.type(), problem.beta())) {
      for (long p = 0; p < problem.batch(); p++) {
        multiply(problem, p, alpha, beta);
      }
    }
  }

  private static void multiply(GemmProblem problem, long p, Pointer alpha, Pointer beta) {
    ElementType type = problem.type();
    int m = (int) problem.m();
    int n = (int) problem.n();
    int k = (int) problem.k();
    int opA = op(GemmOperands.a(problem));
    int opB = op(GemmOperands.b(problem));
    int lda = leading(GemmOperands.a(problem));
    int ldb = leading(GemmOperands.b(problem));
    int ldc = leading(GemmOperands.c(problem));
    Pointer a = HostMemory.pointer(HostMemory.matrix(type, problem.a(), p));
    Pointer b = HostMemory.pointer(HostMemory.matrix(type, problem.b(), p));
    Pointer c = HostMemory.pointer(HostMemory.matrix(type, problem.c(), p));
    switch (type) {
      case FLOAT ->
          cblas_sgemm(
              CblasColMajor,
              opA,
              opB,
              m,
              n,
              k,
              (float) problem.alpha().real(),
              new FloatPointer(a),
              lda,
              new FloatPointer(b),
              ldb,
              (float) problem.beta().real(),
              new FloatPointer(c),
              ldc);
      case DOUBLE ->
          cblas_dgemm(
              CblasColMajor,
              opA,
              opB,
              m,
              n,
              k,
              problem.alpha().real(),
              new DoublePointer(a),
              lda,
              new DoublePointer(b),
              ldb,
              problem.beta().real(),
              new DoublePointer(c),
              ldc);
      case COMPLEX_FLOAT ->
          cblas_cgemm(CblasColMajor, opA, opB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
      case COMPLEX_DOUBLE ->
          cblas_zgemm(CblasColMajor, opA, opB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc);
      case HALF, BFLOAT16 -> throw new AssertionError(type);
    }
  }

  /** Returns the leading dimension, by columns or else by rows, or 0 if BLAS has none. */
  private static int leading(MatrixBatch x) {
    int byColumns = x.leadingDimension();
    return byColumns > 0 ? byColumns : x.transposed().leadingDimension();
  }

  private static int op(MatrixBatch x) {
    if (x.leadingDimension() > 0) {
      return x.conjugate() ? CblasConjNoTrans : CblasNoTrans;
    }
    return x.conjugate() ? CblasConjTrans : CblasTrans;
  }

  private static Pointer complex(ElementType type, Scalar value) {
    return switch (type) {
      case COMPLEX_FLOAT -> new FloatPointer((float) value.real(), (float) value.imaginary());
      case COMPLEX_DOUBLE -> new DoublePointer(value.real(), value.imaginary());
      default -> new Pointer();
    };
  }

  /** Needs both OpenBLAS and our native library. */
  private static final class Core {
    static final CpuEngine WIDTH = ask();

    private static CpuEngine ask() {
      Pointer function = Loader.addressof("openblas_get_corename");
      // Without it, JavaCPP has put another BLAS in OpenBLAS's place, which we take to be tuned.
      return function == null
          ? CpuEngine.AVX512
          : widthOf(NativeRoutine.textFrom(function.address()));
    }
  }

  /** Needs both too. */
  private static final class Threads {
    static final @Nullable Pointer FUNCTION = Loader.addressof("openblas_get_num_threads");

    private static final NativeRoutine ROUTINE = new NativeRoutine("openblas_threads");
    private static final int ADDRESS = ROUTINE.field("function");

    static long ask(Pointer function) {
      long[] record = ROUTINE.record(new CpuDevice(CpuEngine.JAVA, () -> 1), 1, List.of());
      record[ADDRESS] = function.address();
      return ROUTINE.call(record);
    }
  }

  /** Loaded by the first large problem. */
  private static final class Library {
    static final boolean IS_LOADED = load();

    private static boolean load() {
      try {
        Loader.load(openblas_nolapack.class);
        return true;
      } catch (LinkageError e) {
        LoggerFactory.getLogger(OpenBlasGemm.class)
            .warn(
                "OpenBLAS did not load, so large matrices stay on BatchGemm's own kernels. Add"
                    + " nd4j-native, or org.bytedeco:openblas with the classifier {}. Cause: {}",
                Loader.getPlatform(),
                e.toString());
        return false;
      }
    }
  }
}
