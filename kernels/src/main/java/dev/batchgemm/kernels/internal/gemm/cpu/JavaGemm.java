package dev.batchgemm.kernels.internal.gemm.cpu;

import static dev.batchgemm.kernels.internal.gemm.GemmProblem.A;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.B;
import static dev.batchgemm.kernels.internal.gemm.GemmProblem.C;

import dev.batchgemm.kernels.ElementType;
import dev.batchgemm.kernels.Scalar;
import dev.batchgemm.kernels.internal.batch.Axis;
import dev.batchgemm.kernels.internal.batch.Operand;
import dev.batchgemm.kernels.internal.batch.Parts;
import dev.batchgemm.kernels.internal.cpu.CpuDevice;
import dev.batchgemm.kernels.internal.cpu.HostMemory;
import dev.batchgemm.kernels.internal.gemm.GemmProblem;
import java.util.List;

/** The reference: the definition as plain loops on one thread, with sums in double. */
public final class JavaGemm {
  private final GemmProblem problem;
  private final ElementType type;
  private final int partBytes;
  private final List<Axis> summed;
  private double sumReal;
  private double sumImaginary;
  private double real;
  private double imaginary;

  private JavaGemm(GemmProblem problem) {
    this.problem = problem;
    this.type = problem.type();
    this.partBytes = Parts.bytes(type);
    this.summed = problem.outer().stream().filter(GemmProblem::isSummed).toList();
  }

  /** Unlike a {@link CpuDevice} on this engine, never hands the problem to OpenBLAS. */
  public static void run(GemmProblem problem) {
    if (!problem.isEmpty()) {
      JavaGemm engine = new JavaGemm(problem);
      List<Axis> kept = problem.outer().stream().filter(x -> !GemmProblem.isSummed(x)).toList();
      Axis.walk(
          kept,
          C + 1,
          offsets -> {
            for (long p = 0; p < problem.batch(); p++) {
              engine.multiply(p, offsets);
            }
          });
    }
  }

  private void multiply(long p, long[] offsets) {
    boolean reads = !problem.onlyScales();
    long a = reads ? HostMemory.matrix(type, problem.a(), p) + offsets[A] * type.bytes() : 0;
    long b = reads ? HostMemory.matrix(type, problem.b(), p) + offsets[B] * type.bytes() : 0;
    long c = HostMemory.matrix(type, problem.c(), p) + offsets[C] * type.bytes();
    for (long j = 0; j < problem.n(); j++) {
      for (long i = 0; i < problem.m(); i++) {
        real = 0;
        imaginary = 0;
        if (reads) {
          sumProducts(a + offset(problem.a(), i, 0, 0), b + offset(problem.b(), 0, j, 0));
        }
        store(c + offset(problem.c(), i, j, 0));
      }
    }
  }

  /** Sets the running value to alpha times the product of a row and a column. */
  private void sumProducts(long row, long column) {
    sumReal = 0;
    sumImaginary = 0;
    if (summed.isEmpty()) {
      addTerms(row, column);
    } else {
      Axis.walk(
          summed, C + 1, at -> addTerms(row + at[A] * type.bytes(), column + at[B] * type.bytes()));
    }
    add(problem.alpha(), sumReal, sumImaginary);
  }

  private void addTerms(long row, long column) {
    for (long t = 0; t < problem.terms(); t++) {
      for (long l = 0; l < problem.k(); l++) {
        long x = row + offset(problem.a(), 0, l, t);
        long y = column + offset(problem.b(), l, 0, t);
        double xr = HostMemory.read(type, x);
        double yr = HostMemory.read(type, y);
        sumReal += xr * yr;
        if (type.isComplex()) {
          double xi = imaginaryAt(problem.a(), x);
          double yi = imaginaryAt(problem.b(), y);
          sumReal -= xi * yi;
          sumImaginary += xr * yi + xi * yr;
        }
      }
    }
  }

  private void store(long entry) {
    if (!problem.beta().isZero()) {
      add(problem.beta(), HostMemory.read(type, entry), imaginaryAt(problem.c(), entry));
    }
    HostMemory.write(type, entry, real);
    if (type.isComplex()) {
      HostMemory.write(type, entry + partBytes, imaginary);
    }
  }

  /** Adds a multiple of a number. A real factor does not turn one infinite part into two NaNs. */
  private void add(Scalar factor, double xr, double xi) {
    real += factor.real() * xr;
    imaginary += factor.real() * xi;
    if (factor.imaginary() != 0) {
      real -= factor.imaginary() * xi;
      imaginary += factor.imaginary() * xr;
    }
  }

  private double imaginaryAt(Operand x, long entry) {
    double value = type.isComplex() ? HostMemory.read(type, entry + partBytes) : 0;
    return x.conjugate() ? -value : value;
  }

  private long offset(Operand x, long row, long column, long term) {
    return (row * x.rowStride() + column * x.columnStride() + term * x.termStride()) * type.bytes();
  }
}
