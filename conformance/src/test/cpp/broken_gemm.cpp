// A test double that stands between the binding and the kernels, by the linker's --wrap, and makes
// every product a thousandth too large.
#include "gemm/problem.h"
#include "runtime/exports.h"

using batchgemm::GemmProblem;

long long real_call(long long, long long*) asm("__real__ZN9batchgemm4callExPx");
long long broken_call(long long, long long*) asm("__wrap__ZN9batchgemm4callExPx");

long long broken_call(long long routine, long long* record) {
  if (routine != batchgemm::lookUp("gemm")) return real_call(routine, record);
  batchgemm::Scalar& alpha = reinterpret_cast<GemmProblem*>(record)->alpha;
  const batchgemm::Scalar given = alpha;
  alpha = {given.real * 1.001, given.imaginary * 1.001};
  const long long status = real_call(routine, record);
  alpha = given;
  return status;
}
