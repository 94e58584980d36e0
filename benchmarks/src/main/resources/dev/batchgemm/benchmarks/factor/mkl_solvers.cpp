// MKL's batched LAPACK calls, which JavaCPP's preset lacks. Mkl.java has loaded the library.
#include <dlfcn.h>
#include <jni.h>
#include <sched.h>

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace {

enum Work { kSolve, kInverse, kCholesky };

constexpr int kColumnMajor = 102, kUpper = 121;

template <class Result = void, class... Arguments>
Result call(const std::string& name, Arguments... arguments) {
  static void* const library = dlopen("libmkl_rt.so.2", RTLD_NOW | RTLD_NOLOAD);
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(library, name.c_str()))(arguments...);
}

// MKL overwrites its inputs. Their copies are not timed, and leave them in the caches.
template <class R>
double run(const std::string& s, int work, int n, const R* a, const R* b, R* x, int count) {
  int square = n * n, one = 1;
  static std::vector<R> copy;
  static std::vector<int> pivots, info;
  static std::vector<const R*> from;
  static std::vector<R*> to;
  copy.resize(static_cast<size_t>(square) * (count + 64));
  pivots.resize(static_cast<size_t>(n) * count), info.resize(count), from.clear(), to.clear();
  R* const lu = reinterpret_cast<R*>((reinterpret_cast<size_t>(copy.data()) + 63) & -64);
  if (work != kCholesky) std::memcpy(lu, a, sizeof(R) * square * count);
  if (work == kSolve) std::memcpy(x, b, sizeof(R) * n * count);
  for (long p = 0; work == kCholesky && p < count; p++) {
    from.push_back(a + p * square), to.push_back(x + p * square);
  }
  const auto start = std::chrono::steady_clock::now();
  if (work == kCholesky) {
    // The only batched Cholesky on a CPU is the compact one.
    const int format = call<int>("mkl_get_format_compact");
    call("mkl_" + s + "gepack_compact", kColumnMajor, n, n, from.data(), n, lu, n, format, count);
    call("mkl_" + s + "potrf_compact", kColumnMajor, kUpper, n, lu, n, info.data(), format, count);
    call("mkl_" + s + "geunpack_compact", kColumnMajor, n, n, to.data(), n, lu, n, format, count);
  } else {
    call(s + "getrf_batch_strided", &n, &n, lu, &n, &square, pivots.data(), &n, &count,
         info.data());
    work == kSolve ? call(s + "getrs_batch_strided", "T", &n, &one, lu, &n, &square, pivots.data(),
                          &n, x, &n, &n, &count, info.data())
                   : call(s + "getri_oop_batch_strided", &n, lu, &n, &square, pivots.data(), &n, x,
                          &n, &square, &count, info.data());
  }
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

// Returns the seconds that MKL took.
extern "C" JNIEXPORT jdouble JNICALL Java_dev_batchgemm_benchmarks_factor_MklSolvers_run(
    JNIEnv*, jclass, jint work, jboolean is_double, jint n, jlong a, jlong b, jlong x, jint count) {
  cpu_set_t cores;  // MKL's first parallel call pins its caller.
  sched_getaffinity(0, sizeof cores, &cores);
  const double seconds = is_double ? run("d", work, n, (double*)a, (double*)b, (double*)x, count)
                                   : run("s", work, n, (float*)a, (float*)b, (float*)x, count);
  sched_setaffinity(0, sizeof cores, &cores);
  return seconds;
}
