// The native half of MemoryLimit.java: c = a + b in the widest vectors that this processor has.
#include <jni.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__)
#include <immintrin.h>
#endif

namespace {

#if defined(__AVX512F__)
constexpr int kVectorBytes = 64;
void Stream(void* to, __m512i value) { _mm512_stream_si512(static_cast<__m512i*>(to), value); }
using Bits = __m512i;
#elif defined(__AVX__)
constexpr int kVectorBytes = 32;
void Stream(void* to, __m256i value) { _mm256_stream_si256(static_cast<__m256i*>(to), value); }
using Bits = __m256i;
#elif defined(__SSE2__)
constexpr int kVectorBytes = 16;
void Stream(void* to, __m128i value) { _mm_stream_si128(static_cast<__m128i*>(to), value); }
using Bits = __m128i;
#else
constexpr int kVectorBytes = 16;
typedef long long Bits __attribute__((vector_size(16)));
void Stream(void* to, Bits value) { std::memcpy(to, &value, sizeof value); }
#endif

constexpr int kLineBytes = 64;
constexpr int kPageBytes = 4096;

// How far ahead of a prefetching loop each page is looked up: past the prefetches, within the TLB.
constexpr int kLookUpBytes = 4 * kPageBytes;

// Fetches the line so many bytes past an address, which may be past the end of its array.
template <bool kForWriting>
void Prefetch(const void* address, int bytes) {
  __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<uintptr_t>(address) + bytes),
                     kForWriting);
}

template <typename T, bool kStream>
void Add(const T* a, const T* b, T* c, int64_t count, int ahead, int threads) {
  typedef T Vector __attribute__((vector_size(kVectorBytes)));
  constexpr int64_t kLine = kLineBytes / sizeof(T);
  // The vector loop writes whole cache lines of c; the ends are done entry by entry.
  const int64_t head =
      std::min<int64_t>(count, -reinterpret_cast<uintptr_t>(c) % kLineBytes / sizeof(T));
  const int64_t tail = head + (count - head) / kLine * kLine;
#pragma omp parallel num_threads(threads) firstprivate(a, b, c, ahead)
  {
#pragma omp for schedule(static) nowait
    for (int64_t line = head; line < tail; line += kLine) {
      if (ahead > 0) {
        Prefetch<false>(a + line, ahead);
        Prefetch<false>(b + line, ahead);
        if (!kStream) Prefetch<true>(c + line, ahead);
        if (reinterpret_cast<uintptr_t>(c + line) % kPageBytes == 0) {
          for (const T* x : {a, b, static_cast<const T*>(c)})
            Prefetch<false>(x + line, kLookUpBytes);
        }
      }
      for (int64_t i = 0; i < kLine; i += kVectorBytes / sizeof(T)) {
        Vector x, y;
        std::memcpy(&x, a + line + i, sizeof x);
        std::memcpy(&y, b + line + i, sizeof y);
        if (kStream) {
          Stream(c + line + i, reinterpret_cast<Bits>(x + y));
        } else {
          *reinterpret_cast<Vector*>(c + line + i) = x + y;
        }
      }
    }
    if (kStream) __atomic_thread_fence(__ATOMIC_SEQ_CST);
  }
  for (int64_t i = 0; i < head; ++i) c[i] = a[i] + b[i];
  for (int64_t i = tail; i < count; ++i) c[i] = a[i] + b[i];
}

template <typename T>
void Add(jlong a, jlong b, jlong c, jlong count, bool stream, int ahead, int threads) {
  (stream ? Add<T, true> : Add<T, false>)(reinterpret_cast<T*>(a), reinterpret_cast<T*>(b),
                                          reinterpret_cast<T*>(c), count, ahead, threads);
}

}  // namespace

extern "C" {

JNIEXPORT void JNICALL Java_dev_batchgemm_benchmarks_gemm_MemoryLimit_add(
    JNIEnv*, jclass, jboolean is_double, jlong a, jlong b, jlong c, jlong count, jboolean stream,
    jint ahead, jint threads) {
  if (is_double) {
    Add<double>(a, b, c, count, stream, ahead, threads);
  } else {
    Add<float>(a, b, c, count, stream, ahead, threads);
  }
}

JNIEXPORT jlong JNICALL Java_dev_batchgemm_benchmarks_gemm_MemoryLimit_read(JNIEnv*, jclass,
                                                                            jlong address,
                                                                            jlong bytes) {
  Bits sum = {};
  for (jlong i = 0; i + kVectorBytes <= bytes; i += kVectorBytes) {
    Bits next;
    std::memcpy(&next, reinterpret_cast<const char*>(address) + i, sizeof next);
    sum += next;
  }
  jlong total = 0;
  for (unsigned i = 0; i < kVectorBytes / sizeof total; ++i) total += sum[i];
  return total;
}
}
