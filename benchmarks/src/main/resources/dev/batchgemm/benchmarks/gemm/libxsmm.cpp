// The native half of Libxsmm.java.
#include <jni.h>
#include <libxsmm.h>

#include <string>

extern "C" {

JNIEXPORT jstring JNICALL Java_dev_batchgemm_benchmarks_gemm_Libxsmm_start(JNIEnv* env, jclass,
                                                                           jboolean only_avx2) {
  libxsmm_init();
  if (only_avx2) libxsmm_set_target_archid(LIBXSMM_X86_AVX2);
  const int target = libxsmm_get_target_archid();
  const char* vectors = target >= LIBXSMM_X86_AVX512 ? " (AVX-512)"
                        : target == LIBXSMM_X86_AVX2 ? " (AVX2)"
                                                     : "";
  const std::string about = std::string("LIBXSMM " LIBXSMM_VERSION ", generating code for ") +
                            libxsmm_get_target_arch() + vectors;
  return env->NewStringUTF(about.c_str());
}

JNIEXPORT jlong JNICALL Java_dev_batchgemm_benchmarks_gemm_Libxsmm_dispatch(JNIEnv*, jclass,
                                                                            jboolean is_double,
                                                                            jint m, jint n, jint k,
                                                                            jboolean prefetch) {
  const int flags = LIBXSMM_GEMM_FLAG_NONE;
  const int strategy = prefetch ? LIBXSMM_GEMM_PREFETCH_AL2BL2_VIA_C : LIBXSMM_GEMM_PREFETCH_NONE;
  if (is_double) {
    const double alpha = 1, beta = 0;
    return reinterpret_cast<jlong>(
        libxsmm_dmmdispatch(m, n, k, &m, &k, &m, &alpha, &beta, &flags, &strategy));
  }
  const float alpha = 1, beta = 0;
  return reinterpret_cast<jlong>(
      libxsmm_smmdispatch(m, n, k, &m, &k, &m, &alpha, &beta, &flags, &strategy));
}

JNIEXPORT void JNICALL Java_dev_batchgemm_benchmarks_gemm_Libxsmm_run(
    JNIEnv* env, jclass, jlong address, jboolean prefetch, jlongArray starts, jlongArray steps,
    jlong batch, jint threads) {
  jlong start[3], step[3];
  env->GetLongArrayRegion(starts, 0, 3, start);
  env->GetLongArrayRegion(steps, 0, 3, step);
  const auto kernel = reinterpret_cast<void (*)(jlong, jlong, jlong, ...)>(address);
#pragma omp parallel num_threads(threads) firstprivate(start, step)
  if (prefetch) {
#pragma omp for schedule(static) nowait
    for (jlong p = 0; p < batch; ++p) {
      const jlong a = start[0] + p * step[0], b = start[1] + p * step[1],
                  c = start[2] + p * step[2];
      kernel(a, b, c, a + step[0], b + step[1], c + step[2]);
    }
  } else {
#pragma omp for schedule(static) nowait
    for (jlong p = 0; p < batch; ++p) {
      kernel(start[0] + p * step[0], start[1] + p * step[1], start[2] + p * step[2]);
    }
  }
}
}
