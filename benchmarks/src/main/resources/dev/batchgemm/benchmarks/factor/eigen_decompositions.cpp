// Eigen's decompositions with sizes fixed at compile time, on each row-major matrix of a batch.
#define NDEBUG
#include <jni.h>

#include <Eigen/Eigenvalues>
#include <Eigen/QR>
#include <Eigen/SVD>

namespace {

enum Work { kEigenvalues, kEigenvectors, kSvd, kQr };

template <class R, int n>
void run(jint work, bool is_direct, const jlong* addresses, jlong count, jint threads) {
  using Square = Eigen::Matrix<R, n, n>;
  using Rows = Eigen::Map<Eigen::Matrix<R, n, n, Eigen::RowMajor>>;
#pragma omp parallel for num_threads(threads) schedule(static)
  for (jlong p = 0; p < count; p++) {
    const auto at = [&](int x, int size) { return reinterpret_cast<R*>(addresses[x]) + p * size; };
    const Square a = Rows(at(0, n * n));
    Rows left(at(1, n * n)), right(at(3, n * n));
    Eigen::Map<Eigen::Matrix<R, n, 1>> values(at(2, n));
    if (work == kQr) {
      const Eigen::HouseholderQR<Square> qr(a);
      left = Square(qr.householderQ());
      right = qr.matrixQR().template triangularView<Eigen::Upper>();
    } else if (work == kSvd) {
      constexpr int kBoth = Eigen::ComputeFullU | Eigen::ComputeFullV;
      const Eigen::JacobiSVD<Square, Eigen::NoQRPreconditioner> svd(a, kBoth);
      left = svd.matrixU(), values = svd.singularValues(), right = svd.matrixV().transpose();
    } else {
      const int wanted = work == kEigenvalues ? Eigen::EigenvaluesOnly : Eigen::ComputeEigenvectors;
      Eigen::SelfAdjointEigenSolver<Square> solver;
      is_direct ? solver.computeDirect(a, wanted) : solver.compute(a, wanted);
      values = solver.eigenvalues();
      if (work == kEigenvectors) left = solver.eigenvectors();
    }
  }
}

template <class R, int... sizes>
auto among(int n) {
  decltype(&run<R, 2>) found = nullptr;
  return ((found = n == sizes ? run<R, sizes> : found), ...);
}

template <class R>
const auto of_size = among<R, 2, 3, 4, 6, 8, 12, 16>;  // Those of DecompositionSuites.java.

}  // namespace

extern "C" JNIEXPORT void JNICALL Java_dev_batchgemm_benchmarks_factor_DecompositionSuites_eigen(
    JNIEnv*, jclass, jint work, jboolean is_direct, jboolean is_double, jint n, jlong a, jlong left,
    jlong values, jlong right, jlong count, jint threads) {
  const jlong addresses[] = {a, left, values, right};
  (is_double ? of_size<double> : of_size<float>)(n)(work, is_direct, addresses, count, threads);
}
