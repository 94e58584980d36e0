// A test double of libcublas.so.11, for JCublas2 and ND4J to call. It refuses what the manual of
// cuBLAS rules out or does not promise, and otherwise computes from exactly what it is given.
#include <algorithm>
#include <complex>
#include <cstring>
#include <initializer_list>

#include "gpu_model.h"
#include "host_cuda.h"
#include "plain_solvers.h"

namespace {

using Number = std::complex<double>;
using gpu_model::current_device;
using gpu_model::injected;

enum Status {
  kSuccess = 0,
  kNotInitialized = 1,
  kInvalidValue = 7,
  kFailed = 13,
  kNotSupported = 15
};
enum Type { kR32F = 0, kR64F = 1, kR16F = 2, kC32F = 4, kC64F = 5, kR16BF = 14 };
enum Op { kN, kT, kC };

constexpr int kCompute32F = 68, kCompute64F = 70, kDefaultAlgorithm = -1;
constexpr int kNoReducedPrecision = 16;
constexpr int kIllegalAddress = 700, kMisalignedAddress = 716;

struct Handle {
  int device, math;
  uintptr_t stream;
};

int bytes(int type) {
  return type == kC64F ? 16 : type == kC32F || type == kR64F ? 8 : type == kR32F ? 4 : 2;
}

Number load(int type, const void* at) {
  switch (type) {
    case kR32F:
      return *static_cast<const float*>(at);
    case kR64F:
      return *static_cast<const double*>(at);
    case kC32F:
      return *static_cast<const std::complex<float>*>(at);
    case kC64F:
      return *static_cast<const Number*>(at);
    case kR16F:
      return half_to_float(*static_cast<const uint16_t*>(at));
    default:
      return __uint_as_float(unsigned{*static_cast<const uint16_t*>(at)} << 16);
  }
}

void store(int type, void* at, Number x) {
  const unsigned bits = __float_as_uint(x.real());
  switch (type) {
    case kR32F:
      *static_cast<float*>(at) = x.real();
      break;
    case kR64F:
      *static_cast<double*>(at) = x.real();
      break;
    case kC32F:
      *static_cast<std::complex<float>*>(at) = std::complex<float>(x);
      break;
    case kC64F:
      *static_cast<Number*>(at) = x;
      break;
    case kR16F:
      *static_cast<uint16_t*>(at) = float_to_half(x.real());
      break;
    default:
      *static_cast<uint16_t*>(at) = x != x ? 0x7fff : (bits + 0x7fff + (bits >> 16 & 1)) >> 16;
  }
}

struct Matrices {
  char* address;
  int op, type, ld;
  long long stride;
  bool listed;

  char* matrix(int p) const {
    return listed ? reinterpret_cast<char**>(address)[p] : address + p * stride * bytes(type);
  }

  char* entry(int p, long long i, long long j) const {
    return matrix(p) + (op == kN ? i + j * ld : j + i * ld) * bytes(type);
  }

  Number get(int p, int i, int j) const {
    const Number x = load(type, entry(p, i, j));
    return op == kC ? std::conj(x) : x;
  }

  bool is_valid(int rows, int columns) const {
    return op >= kN && op <= kC && ld >= std::max(1, op == kN ? rows : columns);
  }

  bool is_aligned(int p, int k) const {
    const int narrow = k % 8 == 0 ? 16 : k % 2 == 0 ? 4 : 2;
    return reinterpret_cast<uintptr_t>(matrix(p)) %
               (listed && bytes(type) == 2 ? narrow : bytes(type)) ==
           0;
  }
};

int gemm(const Handle* handle, int m, int n, int k, const void* alpha_at, Matrices a, Matrices b,
         const void* beta_at, Matrices c, int batch, int compute, int algorithm) {
  const int type = c.type;
  const bool wide = type == kR64F || type == kC64F;
  if (handle->device != current_device()) return kFailed;
  if ((m | n | k | batch) < 0 || !a.is_valid(m, k) || !b.is_valid(k, n) || !c.is_valid(m, n)) {
    return kInvalidValue;
  }
  if (a.type != type || b.type != type || compute != (wide ? kCompute64F : kCompute32F) ||
      algorithm != kDefaultAlgorithm ||
      (type == kR16BF && gpu_model::architectures[handle->device] < 80) || k == 0 ||
      (!c.listed && (a.stride == 0 || b.stride == 0 || c.stride == 0))) {
    return kNotSupported;
  }
  const Number alpha = load(bytes(type) == 2 ? kR32F : type, alpha_at);
  const Number beta = load(bytes(type) == 2 ? kR32F : type, beta_at);
  const bool rounds_often = handle->math != kNoReducedPrecision;
  const auto work = [=, device = handle->device] {
    for (int p = 0; p < batch; p++) {
      for (const Matrices& x : {a, b, c}) {
        if (!gpu_model::is_reachable(device, x.matrix(p), 1)) return kIllegalAddress;
      }
      if (!a.is_aligned(p, k) || !b.is_aligned(p, k) || !c.is_aligned(p, k))
        return kMisalignedAddress;
      for (int j = 0; j < n; j++) {
        for (int i = 0; i < m; i++) {
          Number sum, rounded;
          for (int l = 0; l < k; l++) {
            sum += a.get(p, i, l) * b.get(p, l, j);
            if (rounds_often) store(type, &rounded, sum), sum = load(type, &rounded);
          }
          store(type, c.entry(p, i, j), alpha * sum + (beta == 0. ? 0. : beta * c.get(p, i, j)));
        }
      }
    }
    return 0;
  };
  return gpu_model::enqueue(handle->stream, work) ? kSuccess : kFailed;
}

// An array of addresses of column-major matrices.
struct Listed {
  double* const* list;
  int rows, columns, ld;

  plain_solvers::Matrix operator[](int p) const { return {list[p], rows, columns, ld}; }
};

struct Integers {
  const int* first;
  int each;
};

// Queues work(p) for each matrix, once all the memory that it names is within the device's reach.
template <class Work>
int solver(const char* function, const Handle* handle, int batch, Listed a, Listed b,
           Integers pivots, Integers info, Work work) {
  if (const int status = injected(function)) return status;
  if (handle->device != current_device()) return kFailed;
  for (const Listed& x : {a, b}) {
    if ((batch | x.rows | x.columns) < 0 || x.ld < std::max(1, x.rows)) return kInvalidValue;
  }
  const auto all = [=, device = handle->device] {
    using gpu_model::is_reachable;
    for (const Integers& x : {pivots, info}) {
      if (x.each > 0 && !is_reachable(device, x.first, sizeof(int) * x.each * batch)) {
        return kIllegalAddress;
      }
    }
    for (int p = 0; p < batch; p++) {
      for (const Listed& x : {a, b}) {
        const size_t entries = size_t{1} * x.ld * (x.columns - 1) + x.rows;
        if (!is_reachable(device, x.list + p, sizeof(double*)) ||
            !is_reachable(device, x.list[p], entries * sizeof(double))) {
          return kIllegalAddress;
        }
      }
      work(p);
    }
    return 0;
  };
  return gpu_model::enqueue(handle->stream, all) ? kSuccess : kFailed;
}

}  // namespace

extern "C" {

int cublasCreate_v2(Handle** handle) {
  *handle = new Handle{current_device(), 0, 0};
  return current_device() < 0 ? kNotInitialized : injected(__func__);
}

int cublasDestroy_v2(Handle*) { return kSuccess; }

int cublasSetMathMode(Handle* handle, int math) {
  handle->math = math;
  return injected(__func__);
}

int cublasSetStream_v2(Handle* handle, uintptr_t stream) {
  handle->stream = stream;
  return injected(__func__);
}

int cublasGemmStridedBatchedEx(Handle* handle, int op_a, int op_b, int m, int n, int k,
                               const void* alpha, char* a, int a_type, int lda, long long stride_a,
                               char* b, int b_type, int ldb, long long stride_b, const void* beta,
                               char* c, int c_type, int ldc, long long stride_c, int batch,
                               int compute, int algorithm) {
  if (const int status = injected(__func__)) return status;
  return gemm(handle, m, n, k, alpha, {a, op_a, a_type, lda, stride_a, false},
              {b, op_b, b_type, ldb, stride_b, false}, beta, {c, kN, c_type, ldc, stride_c, false},
              batch, compute, algorithm);
}

// ND4J's own products of two matrices.
#define PLAIN_GEMM(name, type, compute)                                                         \
  int name(Handle* handle, int op_a, int op_b, int m, int n, int k, const void* alpha, char* a, \
           int lda, char* b, int ldb, const void* beta, char* c, int ldc) {                     \
    return gemm(handle, m, n, k, alpha, {a, op_a, type, lda, 1, false},                         \
                {b, op_b, type, ldb, 1, false}, beta, {c, kN, type, ldc, 1, false}, 1, compute, \
                kDefaultAlgorithm);                                                             \
  }
PLAIN_GEMM(cublasSgemm_v2, kR32F, kCompute32F)
PLAIN_GEMM(cublasDgemm_v2, kR64F, kCompute64F)

int cublasGetProperty(int which, int* value) {
  *value = which == 0 ? 11 : 0;
  return kSuccess;
}

int cublasGemmBatchedEx(Handle* handle, int op_a, int op_b, int m, int n, int k, const void* alpha,
                        char* a, int a_type, int lda, char* b, int b_type, int ldb,
                        const void* beta, char* c, int c_type, int ldc, int batch, int compute,
                        int algorithm) {
  if (const int status = injected(__func__)) return status;
  return gemm(handle, m, n, k, alpha, {a, op_a, a_type, lda, 0, true},
              {b, op_b, b_type, ldb, 0, true}, beta, {c, kN, c_type, ldc, 0, true}, batch, compute,
              algorithm);
}

int cublasDgetrfBatched(Handle* handle, int n, double* const* list, int lda, int* pivots, int* info,
                        int batch) {
  const Listed a{list, n, n, lda};
  return solver(__func__, handle, batch, a, a, {pivots, n}, {info, 1},
                [=](int p) { info[p] = plain_solvers::factor(a[p], pivots + p * n); });
}

// Its info is one number on the host.
int cublasDgetrsBatched(Handle* handle, int op, int n, int sides, double* const* a_list, int lda,
                        const int* pivots, double* const* b_list, int ldb, int* info, int batch) {
  if (op != kN || gpu_model::find(info) != nullptr) return kNotSupported;
  *info = 0;
  const Listed a{a_list, n, n, lda}, b{b_list, n, sides, ldb};
  return solver(__func__, handle, batch, a, b, {pivots, n}, {},
                [=](int p) { plain_solvers::solve(a[p], pivots + p * n, b[p]); });
}

int cublasDgetriBatched(Handle* handle, int n, double* const* a_list, int lda, const int* pivots,
                        double* const* c_list, int ldc, int* info, int batch) {
  const Listed a{a_list, n, n, lda}, c{c_list, n, n, ldc};
  return solver(__func__, handle, batch, a, c, {pivots, n}, {info, 1},
                [=](int p) { info[p] = plain_solvers::invert(a[p], pivots + p * n, c[p]); });
}

// The side, the fill mode and the diagonal are 0 for left, lower and not unit.
int cublasDtrsmBatched(Handle* handle, int side, int fill, int op, int diagonal, int m, int n,
                       const double* alpha, double* const* a_list, int lda, double* const* b_list,
                       int ldb, int batch) {
  if (((fill | diagonal) & ~1) != 0 || op < kN || op > kC) return kInvalidValue;
  if (side != 0 || *alpha != 1) return kNotSupported;
  const Listed a{a_list, m, m, lda}, b{b_list, m, n, ldb};
  return solver(__func__, handle, batch, a, b, {}, {}, [=](int p) {
    plain_solvers::substitute(a[p], fill == 1, op != kN, diagonal == 1, b[p]);
  });
}
}
