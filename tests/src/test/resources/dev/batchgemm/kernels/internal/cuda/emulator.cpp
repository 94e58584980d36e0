// Runs each thread of a block as a fiber, from barrier to barrier, and checks every access.
//
// Kernels are compiled with -fsanitize=thread,alignment, which makes the compiler report each load,
// each store and each misaligned pointer to the hooks below. No sanitizer's library is linked.
#undef _FORTIFY_SOURCE  // Its longjmp refuses to change stacks.
#include "emulator.h"

#include <dlfcn.h>
#include <jni.h>
#include <link.h>
#include <setjmp.h>
#include <ucontext.h>

#include <cmath>
#include <cstdlib>
#include <cstring>
#include <mutex>
#include <utility>

#include "host_cuda.h"
#include "memory_checks.h"

constexpr int kMostThreads = 1024;
constexpr int kMostSharedBytes = 48 << 10;
constexpr int kStackBytes = 128 << 10;

Coordinate threadIdx, blockIdx, blockDim, gridDim;
alignas(16) char shared_memory[kMostSharedBytes];
alignas(16) char emulator_constants[1024];

namespace emulator {
namespace {

constexpr int kFinished = -1;

alignas(16) char stacks[kMostThreads][kStackBytes];
// Fibers switch by _longjmp, as swapcontext would make a system call each time.
jmp_buf scheduler, starts[kMostThreads], pauses[kMostThreads];
const Launch* current;
void (*kernel)(const void*);
SharedChecks* shared_checks;
GlobalChecks* global_checks;
const char *library_begin, *library_end;  // The kernel keeps its constants in its library.
bool checking;
int stop;  // Where the last fiber stopped: the line of a barrier, or kFinished.
std::string fault;

template <class T>
bool is_in(const T& object, const char* at) {
  return static_cast<size_t>(at - reinterpret_cast<const char*>(&object)) < sizeof object;
}

void fiber(int thread) {
  if (_setjmp(starts[thread]) != 0) {
    kernel(current->args.data());
    stop = kFinished;
  }
  _longjmp(scheduler, 1);
}

void create_fiber(int thread) {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = {stacks[thread], 0, kStackBytes};
  makecontext(&context, reinterpret_cast<void (*)()>(fiber), 1, thread);
  if (_setjmp(scheduler) == 0) setcontext(&context);
}

void resume(jmp_buf at) {
  if (_setjmp(scheduler) == 0) _longjmp(at, 1);
}

int find_library(dl_phdr_info* info, size_t, void*) {
  if (current->library != info->dlpi_name) return 0;
  library_begin = library_end = reinterpret_cast<const char*>(info->dlpi_addr);
  for (int i = 0; i < info->dlpi_phnum; i++) {
    const auto& segment = info->dlpi_phdr[i];
    library_end = std::max(library_end, library_begin + segment.p_vaddr + segment.p_memsz);
  }
  return 1;
}

void abandon(const std::string& what) {
  fault = what + " in thread " + std::to_string(threadIdx.x) + " of block " +
          std::to_string(blockIdx.x);
  _longjmp(scheduler, 1);
}

void check(const void* address, size_t bytes, bool writes) {
  const char* at = static_cast<const char*>(address);
  if (is_in(stacks, at) || !checking) return;
  if (at >= library_begin && at < library_end) {
    if (writes) abandon("a write goes to a static variable");
    return;
  }
  const size_t word = (at - reinterpret_cast<const char*>(current->args.data())) / sizeof(long);
  if (word < current->args.size() || is_in(threadIdx, at) || is_in(blockIdx, at) ||
      is_in(blockDim, at) || is_in(gridDim, at) || is_in(emulator_constants, at)) {
    return;
  }
  const unsigned thread = blockIdx.x * kMostThreads + threadIdx.x;
  const char* problem = is_in(shared_memory, at)
                            ? shared_checks->check(at - shared_memory, bytes, writes, threadIdx.x)
                            : global_checks->check(at, bytes, writes, thread);
  if (problem == nullptr) return;
  abandon(std::string(writes ? "a write " : "a read ") + problem);
}

void run_block() {
  shared_checks->start_block();
  jmp_buf* from = starts;
  do {
    int first_stop = 0;
    for (int thread = 0; thread < current->threads && fault.empty(); thread++) {
      threadIdx.x = thread;
      resume(from[thread]);
      if (thread == 0) first_stop = stop;
      if (fault.empty() && stop != first_stop) fault = "threads do not reach the same barrier";
    }
    shared_checks->pass_barrier();
    from = pauses;
  } while (fault.empty() && stop != kFinished);
}

}  // namespace

std::string run(const Launch& launch) {
  static std::mutex one_at_a_time;
  std::lock_guard<std::mutex> lock(one_at_a_time);

  if (launch.blocks < 1 || launch.threads < 1 || launch.threads > kMostThreads ||
      launch.shared_bytes > kMostSharedBytes) {
    return "the launch is beyond the limits of a GPU";
  }
  for (static int fibers = 0; fibers < launch.threads; fibers++) create_fiber(fibers);
  void* library = dlopen(launch.library.c_str(), RTLD_NOW);
  if (library == nullptr) return dlerror();
  kernel = reinterpret_cast<decltype(kernel)>(dlsym(library, "emulated_kernel"));
  SharedChecks shared(launch.shared_bytes);
  GlobalChecks global(launch.is_reachable);
  current = &launch;
  fault.clear();
  shared_checks = &shared;
  global_checks = &global;

  dl_iterate_phdr(find_library, nullptr);
  if (void* footprint = dlsym(library, "emulated_footprint")) {
    reinterpret_cast<decltype(&emulated_footprint)>(footprint)(launch.name.c_str(),
                                                               launch.args.data());
    if (!global.bound()) return "its memory is freed, or beyond the reach of this GPU";
  }
  blockDim.x = launch.threads;
  gridDim.x = launch.blocks;
  checking = true;
  for (blockIdx.x = gridDim.x; blockIdx.x-- > 0 && fault.empty();) run_block();
  checking = false;
  return fault;
}

}  // namespace emulator

void emulator_barrier(int line) {
  using namespace emulator;
  if (line == current->skipped_barrier) return;
  stop = line;
  if (_setjmp(pauses[threadIdx.x]) == 0) _longjmp(scheduler, 1);
}

// Atomic operations count as the writes of one thread that does not exist, so they do not race.
unsigned long long atomicMin(unsigned long long* at, unsigned long long value) {
  using namespace emulator;
  const char* problem = global_checks->check(reinterpret_cast<char*>(at), sizeof *at, true, -2u);
  if (problem != nullptr) abandon(std::string("an atomic write ") + problem);
  return std::exchange(*at, std::min(*at, value));
}

float half_to_float(unsigned short bits) {
  const int exponent = bits >> 10 & 31, fraction = bits & 1023;
  float value = std::ldexp(exponent ? fraction + 1024.f : 2.f * fraction, exponent - 25);
  if (exponent == 31) value = fraction ? NAN : INFINITY;
  return bits >> 15 ? -value : value;
}

unsigned short float_to_half(float value) {
  if (std::isnan(value)) return 0x7fff;
  const float size = std::fmin(std::fabs(value), 65536.f);
  const int exponent = std::ilogb(std::fmax(size, 0x1p-14f));
  const int units = std::lrint(std::ldexp(size, 10 - exponent));
  return (std::signbit(value) ? 0x8000 : 0) | (((exponent + 14) << 10) + units);
}

extern "C" {

void emulator_may_read(const void* at, long long bytes) {
  emulator::global_checks->allow(at, bytes, false);
}

void emulator_may_write(const void* at, long long bytes) {
  emulator::global_checks->allow(at, bytes, true);
}

void emulator_set_constants(const void* from, unsigned long bytes) {
  if (bytes > sizeof emulator_constants) std::abort();
  std::memcpy(emulator_constants, from, bytes);
}

void __tsan_read1(void* at) { emulator::check(at, 1, false); }
void __tsan_read2(void* at) { emulator::check(at, 2, false); }
void __tsan_read4(void* at) { emulator::check(at, 4, false); }
void __tsan_read8(void* at) { emulator::check(at, 8, false); }
void __tsan_read16(void* at) { emulator::check(at, 16, false); }
void __tsan_write1(void* at) { emulator::check(at, 1, true); }
void __tsan_write2(void* at) { emulator::check(at, 2, true); }
void __tsan_write4(void* at) { emulator::check(at, 4, true); }
void __tsan_write8(void* at) { emulator::check(at, 8, true); }
void __tsan_write16(void* at) { emulator::check(at, 16, true); }
void __tsan_read_range(void* at, size_t bytes) { emulator::check(at, bytes, false); }
void __tsan_write_range(void* at, size_t bytes) { emulator::check(at, bytes, true); }
void __ubsan_handle_type_mismatch_v1(void*, void*) { emulator::abandon("an access is misaligned"); }
void __tsan_init() {}

JNIEXPORT jstring JNICALL Java_dev_batchgemm_kernels_internal_cuda_Emulator_launch(
    JNIEnv* env, jclass, jstring library, jstring name, jint blocks, jint threads,
    jint shared_bytes, jlongArray words, jint skipped_barrier) {
  const auto text = [env](jstring string) {
    std::string copy(env->GetStringUTFLength(string), '\0');
    env->GetStringUTFRegion(string, 0, env->GetStringLength(string), copy.data());
    return copy;
  };
  emulator::Launch launch{text(library), text(name), blocks,          threads,
                          shared_bytes,  {},         skipped_barrier, nullptr};
  launch.args.resize(env->GetArrayLength(words));
  env->GetLongArrayRegion(words, 0, launch.args.size(), launch.args.data());
  return env->NewStringUTF(emulator::run(launch).c_str());
}
}
