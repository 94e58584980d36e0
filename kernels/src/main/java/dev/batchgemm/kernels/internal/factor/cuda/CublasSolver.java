package dev.batchgemm.kernels.internal.factor.cuda;

import static dev.batchgemm.kernels.internal.cuda.Handles.pointer;

import dev.batchgemm.kernels.internal.cuda.CublasCall;
import jcuda.Pointer;
import jcuda.jcublas.JCublas2;
import jcuda.jcublas.cublasDiagType;
import jcuda.jcublas.cublasFillMode;
import jcuda.jcublas.cublasHandle;
import jcuda.jcublas.cublasOperation;
import jcuda.jcublas.cublasSideMode;
import jcuda.jcublas.cublasStatus;
import org.bytedeco.javacpp.IntPointer;

/**
 * One of cuBLAS's batched solvers. Matrices are column-major doubles with a leading dimension of n,
 * and {@code a}, {@code b} and {@code c} are arrays of their addresses. Every address is the
 * device's.
 */
public sealed interface CublasSolver extends CublasCall {
  /** Factors A in place, with n pivots and one info for each matrix. */
  record Getrf(int n, long a, long pivots, long info, int batch) implements CublasSolver {
    @Override
    public String function() {
      return "cublasDgetrfBatched";
    }

    @Override
    public int invoke(cublasHandle handle) {
      return JCublas2.cublasDgetrfBatched(
          handle, n, pointer(a), n, pointer(pivots), pointer(info), batch);
    }
  }

  /** Replaces B by the solution, from what {@link Getrf} left. */
  record Getrs(int n, int columns, long a, long pivots, long b, int batch) implements CublasSolver {
    @Override
    public String function() {
      return "cublasDgetrsBatched";
    }

    /** This info is one number on the host, which JCuda passes on only as a raw address. */
    @Override
    public int invoke(cublasHandle handle) {
      try (IntPointer info = new IntPointer(1L).put(0)) {
        int status =
            JCublas2.cublasDgetrsBatched(
                handle,
                cublasOperation.CUBLAS_OP_N,
                n,
                columns,
                pointer(a),
                n,
                pointer(pivots),
                pointer(b),
                n,
                pointer(info.address()),
                batch);
        return info.get() == 0 ? status : cublasStatus.CUBLAS_STATUS_INVALID_VALUE;
      }
    }
  }

  /** Writes the inverse to C, from what {@link Getrf} left. */
  record Getri(int n, long a, long pivots, long c, long info, int batch) implements CublasSolver {
    @Override
    public String function() {
      return "cublasDgetriBatched";
    }

    @Override
    public int invoke(cublasHandle handle) {
      return JCublas2.cublasDgetriBatched(
          handle, n, pointer(a), n, pointer(pivots), pointer(c), n, pointer(info), batch);
    }
  }

  /** Replaces B by the solution for one triangle of A, which stands on the left. */
  record Trsm(
      boolean upper,
      boolean transposed,
      boolean unit,
      int n,
      int columns,
      long a,
      long b,
      int batch)
      implements CublasSolver {
    @Override
    public String function() {
      return "cublasDtrsmBatched";
    }

    @Override
    public int invoke(cublasHandle handle) {
      return JCublas2.cublasDtrsmBatched(
          handle,
          cublasSideMode.CUBLAS_SIDE_LEFT,
          upper ? cublasFillMode.CUBLAS_FILL_MODE_UPPER : cublasFillMode.CUBLAS_FILL_MODE_LOWER,
          transposed ? cublasOperation.CUBLAS_OP_T : cublasOperation.CUBLAS_OP_N,
          unit ? cublasDiagType.CUBLAS_DIAG_UNIT : cublasDiagType.CUBLAS_DIAG_NON_UNIT,
          n,
          columns,
          Pointer.to(new double[] {1}),
          pointer(a),
          n,
          pointer(b),
          n,
          batch);
    }
  }
}
