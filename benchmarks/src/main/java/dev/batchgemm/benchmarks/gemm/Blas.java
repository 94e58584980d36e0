package dev.batchgemm.benchmarks.gemm;

import static org.bytedeco.openblas.global.openblas_nolapack.blas_get_num_threads;
import static org.bytedeco.openblas.global.openblas_nolapack.blas_set_num_threads;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_sgemm;

import dev.batchgemm.benchmarks.harness.Contender;
import dev.batchgemm.benchmarks.harness.Threads;
import dev.batchgemm.benchmarks.peers.Mkl;
import org.bytedeco.javacpp.DoublePointer;
import org.bytedeco.javacpp.FloatPointer;
import org.bytedeco.javacpp.Pointer;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;

/** Products by MKL and by ND4J's OpenBLAS. */
public final class Blas {
  static final String OPEN_BLAS = "OpenBLAS";

  private static final int ROW_MAJOR = 101;
  private static final int PLAIN = 111;

  private Blas() {}

  /** Returns MKL's strided batch call for a plain, dense product of any of the four types. */
  public static Contender mkl(Product p) {
    Operands x = Operands.of(p);
    boolean wide = x.c().dataType() == DataType.DOUBLE;
    boolean complex = p.type().isComplex();
    Object one = factor(1, wide, complex);
    Object zero = factor(0, wide, complex);
    int m = p.m();
    int n = p.n();
    int k = p.k();
    Pointer a = pointer(x.a());
    Pointer b = pointer(x.b());
    Pointer c = pointer(x.c());
    Object[] arguments = {
      ROW_MAJOR, PLAIN, PLAIN, m, n, k, one, a, k, m * k, b, n, k * n, zero, c, n, m * n, p.batch()
    };
    String letter = complex ? (wide ? "z" : "c") : (wide ? "d" : "s");
    return Mkl.contender("cblas_" + letter + "gemm_batch_strided", arguments).checkedBy(x.check());
  }

  /**
   * Returns one OpenBLAS call over the joined matrices. With B shared, those of A and C stand one
   * below the other, as they lie. With A shared, those of B and C must stand side by side: OpenBLAS
   * is given the same bytes as if they already did, and is charged nothing for rearranging them.
   */
  static Contender joined(Product p, boolean sharedB) {
    int m = sharedB ? p.m() * p.batch() : p.m();
    int n = sharedB ? p.n() : p.n() * p.batch();
    int k = p.k();
    Operands x = Operands.of(Product.of(p.type(), m, n, k).withBatch(1));
    Runnable call;
    if (pointer(x.a()) instanceof DoublePointer a) {
      DoublePointer b = (DoublePointer) pointer(x.b());
      DoublePointer c = (DoublePointer) pointer(x.c());
      call = () -> cblas_dgemm(ROW_MAJOR, PLAIN, PLAIN, m, n, k, 1, a, k, b, n, 0, c, n);
    } else {
      FloatPointer a = (FloatPointer) pointer(x.a());
      FloatPointer b = (FloatPointer) pointer(x.b());
      FloatPointer c = (FloatPointer) pointer(x.c());
      call = () -> cblas_sgemm(ROW_MAJOR, PLAIN, PLAIN, m, n, k, 1, a, k, b, n, 0, c, n);
    }
    String core = System.getenv().getOrDefault("OPENBLAS_CORETYPE", "unset");
    return x.contender(OPEN_BLAS + (sharedB ? "/B" : "/A"), call)
        .under(Blas::sameThreads)
        .describedAs("OpenBLAS as ND4J ships it, with OPENBLAS_CORETYPE " + core);
  }

  private static Runnable sameThreads() {
    int before = blas_get_num_threads();
    blas_set_num_threads(Threads.count());
    return () -> blas_set_num_threads(before);
  }

  private static Object factor(int value, boolean wide, boolean complex) {
    if (complex) {
      return wide ? new DoublePointer(value, 0.0) : new FloatPointer(value, 0f);
    }
    return wide ? (Object) (double) value : (Object) (float) value;
  }

  /** Returns an array's first entry, as a pointer to floats or to doubles. */
  private static Pointer pointer(INDArray array) {
    Pointer start = array.data().addressPointer();
    return array.dataType() == DataType.DOUBLE ? new DoublePointer(start) : new FloatPointer(start);
  }
}
