package dev.batchgemm.kernels.internal.gemm.cpu;

import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.NativeRoutine;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;

/** Hands a problem to the C++ kernels, as the record of {@code gemm/problem.h}. */
public final class NativeGemm {
  static final long OPENBLAS_SIZE = NativeRoutine.constant("gemm.openblas_size.wide");
  static final long PORTABLE_OPENBLAS_SIZE = NativeRoutine.constant("gemm.openblas_size.portable");

  private static final NativeRoutine GEMM = new NativeRoutine("gemm");
  private static final int TYPE = GEMM.field("type");
  private static final int M = GEMM.field("m");
  private static final int N = GEMM.field("n");
  private static final int K = GEMM.field("k");
  private static final int BATCH = GEMM.field("batch");
  private static final int TERMS = GEMM.field("terms");
  private static final int OUTER = GEMM.field("outer");
  private static final ScalarFields ALPHA = new ScalarFields("alpha");
  private static final ScalarFields BETA = new ScalarFields("beta");
  private static final OperandFields A = new OperandFields("a");
  private static final OperandFields B = new OperandFields("b");
  private static final OperandFields C = new OperandFields("c");

  private NativeGemm() {}

  /** Returns the routine, for those that call it from native code. */
  public static NativeRoutine routine() {
    return GEMM;
  }

  /** Returns where a record holds the addresses of A, B and C. */
  public static int[] addressWords() {
    return new int[] {A.address, B.address, C.address};
  }

  /** Counts what must come from memory, where a shared operand is read once. */
  static int threads(CpuDevice device, GemmProblem p) {
    double products = (double) p.batch() * p.terms();
    double ofA = (double) p.a().matrices(p.batch()) * p.terms();
    double ofB = (double) p.b().matrices(p.batch()) * p.terms();
    for (Axis axis : p.outer()) {
      products *= (double) axis.size();
      ofA *= axis.stride(GemmProblem.A) == 0 ? 1.0 : (double) axis.size();
      ofB *= axis.stride(GemmProblem.B) == 0 ? 1.0 : (double) axis.size();
    }
    double entries = (ofA * p.m() + ofB * p.n()) * p.k() + (double) p.results() * p.m() * p.n();
    double flops = (p.type().isComplex() ? 8.0 : 2.0) * p.m() * p.n() * p.k() * products;
    return NativeRoutine.threads(device, entries * p.type().bytes(), flops);
  }

  /** Returns the routine's record for a problem. */
  public static long[] record(CpuDevice device, int threads, GemmProblem problem) {
    long[] record = GEMM.record(device, threads, problem.outer());
    record[TYPE] = NativeRoutine.code(problem.type());
    record[M] = problem.m();
    record[N] = problem.n();
    record[K] = problem.k();
    record[BATCH] = problem.batch();
    record[TERMS] = problem.terms();
    record[OUTER] = problem.outer().size();
    ALPHA.write(problem.alpha(), record);
    BETA.write(problem.beta(), record);
    A.write(problem.a(), record);
    B.write(problem.b(), record);
    C.write(problem.c(), record);
    return record;
  }

  private record ScalarFields(int real, int imaginary) {
    ScalarFields(String name) {
      this(GEMM.field(name + ".real"), GEMM.field(name + ".imaginary"));
    }

    void write(Scalar value, long[] record) {
      record[real] = Double.doubleToRawLongBits(value.real());
      record[imaginary] = Double.doubleToRawLongBits(value.imaginary());
    }
  }

  private record OperandFields(
      int address, int row, int column, int batch, int term, int conjugate, int indirect) {
    OperandFields(String name) {
      this(
          GEMM.field(name + ".address"),
          GEMM.field(name + ".row_stride"),
          GEMM.field(name + ".column_stride"),
          GEMM.field(name + ".batch_stride"),
          GEMM.field(name + ".term_stride"),
          GEMM.field(name + ".conjugate"),
          GEMM.field(name + ".indirect"));
    }

    void write(Operand x, long[] record) {
      record[address] = x.address();
      record[row] = x.rowStride();
      record[column] = x.columnStride();
      record[batch] = x.batchStride();
      record[term] = x.termStride();
      record[conjugate] = x.conjugate() ? 1 : 0;
      record[indirect] = x.indirect() ? 1 : 0;
    }
  }
}
