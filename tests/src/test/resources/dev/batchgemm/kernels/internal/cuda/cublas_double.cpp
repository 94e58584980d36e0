// A test double of libcublas.so.11, for JCublas2 and ND4J to call. It refuses what the manual of
// cuBLAS rules out or does not promise, and otherwise computes from exactly what it is given.
#include <algorithm>
#include <complex>
#include <cstring>

#include "gpu_model.h"
#include "host_cuda.h"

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
}
