// Eigen's solvers with sizes fixed at compile time, on each row-major matrix of a batch.
#define NDEBUG
#include <jni.h>

#include <Eigen/Cholesky>
#include <Eigen/LU>

namespace {

enum Work { kSolve, kInverse, kCholesky };

struct Batch {
  jint work;
  jlong a, b, x, count;
  jint threads;
};

template <class R, int n>
void run(const Batch& batch) {
  // Column-major is Eigen's own order, and its fastest.
  using Square = Eigen::Matrix<R, n, n>;
  using Rows = Eigen::Matrix<R, n, n, Eigen::RowMajor>;
  using Column = Eigen::Matrix<R, n, 1>;
  const R *const a = reinterpret_cast<R*>(batch.a), *const b = reinterpret_cast<R*>(batch.b);
  R* const x = reinterpret_cast<R*>(batch.x);
  const auto each = [&](auto one) {
#pragma omp parallel for num_threads(batch.threads) schedule(static)
    for (jlong p = 0; p < batch.count; p++) one(p);
  };
  if (batch.work == kSolve) {
    each([=](jlong p) {
      const Eigen::PartialPivLU<Square> lu(Eigen::Map<const Rows>(a + p * n * n));
      Eigen::Map<Column>(x + p * n) = lu.solve(Eigen::Map<const Column>(b + p * n));
    });
  } else if (batch.work == kInverse) {
    // The inverse of the transpose is the transpose of the inverse.
    each([=](jlong p) {
      Eigen::Map<Square>(x + p * n * n).noalias() =
          Eigen::Map<const Square>(a + p * n * n).inverse();
    });
  } else {
    each([=](jlong p) {
      const Eigen::LLT<Square> llt(Eigen::Map<const Square>(a + p * n * n));
      Eigen::Map<Rows>(x + p * n * n) = llt.matrixL();
    });
  }
}

template <int... sizes>
void among(int n, bool is_double, const Batch& batch) {
  ((n != sizes ? void() : is_double ? run<double, sizes>(batch) : run<float, sizes>(batch)), ...);
}

}  // namespace

// The sizes are those of EigenSolvers.java.
extern "C" JNIEXPORT void JNICALL Java_dev_batchgemm_benchmarks_factor_EigenSolvers_run(
    JNIEnv*, jclass, jint work, jboolean is_double, jint n, jlong a, jlong b, jlong x, jlong count,
    jint threads) {
  among<2, 3, 4, 6, 8, 11, 16>(n, is_double, {work, a, b, x, count, threads});
}
