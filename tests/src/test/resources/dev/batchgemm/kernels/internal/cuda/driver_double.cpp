// A test double of libcuda.so.1, for the real JCuda to call. It has three GPUs whose memory is the
// host's. It keeps the rules of the driver API, and runs queued work only when it is waited for.
//
// A stream is 0, or any number whose second byte is its device plus 1.
#include "driver_double.h"

#include <elf.h>
#include <jni.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "emulator.h"

namespace driver_double {
namespace {

enum Status {
  kSuccess = 0,
  kInvalidValue = 1,
  kNotInitialized = 3,
  kInvalidDevice = 101,
  kInvalidContext = 201,
  kNoBinaryForGpu = 209,
  kInvalidPtx = 218,
  kInvalidHandle = 400,
  kNotFound = 500,
  kLaunchFailed = 719
};

constexpr int kDevices = 3;
constexpr int kArchitectures[kDevices] = {70, 80, 90};

// What stands in for a module's machine code.
struct Emulated {
  std::string library;
  int argument_words;
};

struct Module {
  int device;
  std::string image, function;
  bool loaded;
  Emulated emulated;
};

std::recursive_mutex mutex;
bool initialized;
thread_local Emulated next_module;
std::map<std::string, int> failures;
std::map<void*, size_t> allocations;
std::vector<std::unique_ptr<Module>> modules;
std::map<std::pair<int, uintptr_t>, std::vector<std::function<int()>>> queues;
thread_local std::vector<int> contexts;

int drain(std::vector<std::function<int()>>& queue) {
  for (const auto& work : std::exchange(queue, {})) {
    if (const int status = work()) return status;
  }
  return kSuccess;
}

bool is_ours(uintptr_t stream) {
  return stream == 0 || static_cast<int>(stream >> 8 & 255) == current_device() + 1;
}

// A copy that starts in an allocation must end in it.
bool fits(const void* at, size_t bytes) {
  auto after = allocations.upper_bound(const_cast<void*>(at));
  if (after == allocations.begin()) return true;
  const size_t offset = static_cast<const char*>(at) - static_cast<char*>((--after)->first);
  return offset >= after->second || offset + bytes <= after->second;
}

int copy(void* to, const void* from, size_t bytes, uintptr_t stream) {
  if (to == nullptr || from == nullptr || !fits(to, bytes) || !fits(from, bytes)) {
    return kInvalidValue;
  }
  const auto work = [=] { return std::memcpy(to, from, bytes), 0; };
  return enqueue(stream, work) ? kSuccess : kInvalidHandle;
}

std::string text(JNIEnv* env, jstring string) {
  const char* characters = env->GetStringUTFChars(string, nullptr);
  std::string copy(characters);
  env->ReleaseStringUTFChars(string, characters);
  return copy;
}

}  // namespace

int injected(const char* function) {
  std::lock_guard lock(mutex);
  return std::exchange(failures[function], 0);
}

int current_device() { return contexts.empty() ? -1 : contexts.back(); }

bool enqueue(uintptr_t stream, std::function<int()> work) {
  std::lock_guard lock(mutex);
  if (is_ours(stream)) queues[{current_device(), stream}].push_back(std::move(work));
  return is_ours(stream);
}

#define ENTER()                                             \
  std::lock_guard lock(mutex);                              \
  if (const int status = injected(__func__)) return status; \
  if (!initialized) return kNotInitialized

#define ENTER_CONTEXT() \
  ENTER();              \
  if (contexts.empty()) return kInvalidContext

extern "C" {

int cuInit(unsigned flags) {
  initialized = initialized || flags == 0;
  ENTER();
  return kSuccess;
}

int cuDeviceGet(int* device, int ordinal) {
  ENTER();
  *device = ordinal;
  return ordinal >= 0 && ordinal < kDevices ? kSuccess : kInvalidDevice;
}

int cuDeviceGetName(char* name, int length, int device) {
  ENTER();
  std::snprintf(name, length, "Test double %d", device);
  return kSuccess;
}

int cuDeviceGetAttribute(int* value, int attribute, int device) {
  ENTER();
  constexpr int kMultiprocessors = 16, kMajor = 75, kMinor = 76;
  if (attribute != kMultiprocessors && attribute != kMajor && attribute != kMinor) {
    return kInvalidValue;
  }
  *value = attribute == kMajor ? kArchitectures[device] / 10 : attribute == kMinor ? 0 : 2;
  return kSuccess;
}

int cuDevicePrimaryCtxRetain(const int** context, int device) {
  ENTER();
  *context = &kArchitectures[device];
  return kSuccess;
}

int cuCtxPushCurrent_v2(const int* context) {
  ENTER();
  if (context < kArchitectures || context >= kArchitectures + kDevices) return kInvalidContext;
  contexts.push_back(context - kArchitectures);
  return kSuccess;
}

int cuCtxPopCurrent_v2(const int** context) {
  if (contexts.empty()) return kInvalidContext;
  *context = &kArchitectures[contexts.back()];
  contexts.pop_back();
  return injected(__func__);
}

int cuCtxSynchronize() {
  ENTER_CONTEXT();
  for (auto& [key, queue] : queues) {
    if (const int status = key.first == current_device() ? drain(queue) : 0) return status;
  }
  return kSuccess;
}

int cuStreamSynchronize(uintptr_t stream) {
  std::lock_guard lock(mutex);
  if (contexts.empty()) return kInvalidContext;
  if (!is_ours(stream)) return kInvalidHandle;
  const int status = drain(queues[{current_device(), stream}]);
  return status != kSuccess ? status : injected(__func__);
}

// Takes a cubin for exactly this GPU, or PTX for this one or an older.
int cuModuleLoadData(Module** module, const char* image) {
  ENTER_CONTEXT();
  const int architecture = kArchitectures[current_device()];
  size_t size;
  if (std::strncmp(image, ELFMAG, SELFMAG) == 0) {
    Elf64_Ehdr elf;
    std::memcpy(&elf, image, sizeof elf);
    if (static_cast<int>(elf.e_flags & 255) != architecture) return kNoBinaryForGpu;
    size = elf.e_shoff;
  } else {
    const char* target = std::strstr(image, ".target sm_");
    if (target == nullptr || std::atoi(target + 11) > architecture) return kInvalidPtx;
    size = std::strlen(image);
  }
  modules.emplace_back(
      new Module{current_device(), std::string(image, size), "", true, next_module});
  *module = modules.back().get();
  return kSuccess;
}

int cuModuleGetFunction(Module** function, Module* module, const char* name) {
  ENTER_CONTEXT();
  const auto has = [&](const std::string& symbol) {
    return module->image.find(symbol) != std::string::npos;
  };
  if (!has('\0' + std::string(name) + '\0') && !has(".entry " + std::string(name) + "(")) {
    return kNotFound;
  }
  module->function = name;
  *function = module;
  return kSuccess;
}

int cuModuleUnload(Module* module) {
  ENTER_CONTEXT();
  return std::exchange(module->loaded, false) ? kSuccess : kInvalidHandle;
}

// The machine code cannot run here, so the emulator runs the same source.
int cuLaunchKernel(Module* function, unsigned grid_x, unsigned grid_y, unsigned grid_z,
                   unsigned block_x, unsigned block_y, unsigned block_z, unsigned shared_bytes,
                   uintptr_t stream, void** parameters, void** extra) {
  ENTER_CONTEXT();
  if (!function->loaded || function->device != current_device()) return kInvalidHandle;
  if (grid_x < 1 || grid_x > INT32_MAX || grid_y != 1 || grid_z != 1 || block_x < 1 ||
      block_x > 1024 || block_y != 1 || block_z != 1 || shared_bytes > 48 << 10 ||
      parameters == nullptr || extra != nullptr) {
    return kInvalidValue;
  }
  emulator::Launch launch{function->emulated.library,
                          function->function,
                          int(grid_x),
                          int(block_x),
                          int(shared_bytes),
                          {},
                          0};
  const long* words = static_cast<const long*>(parameters[0]);
  launch.args.assign(words, words + function->emulated.argument_words);
  const auto work = [=] {
    const std::string fault = function->loaded ? emulator::run(launch) : "it has been unloaded";
    if (!fault.empty()) std::cerr << launch.name << ": " << fault << std::endl;
    return fault.empty() ? kSuccess : kLaunchFailed;
  };
  return enqueue(stream, work) ? kSuccess : kInvalidHandle;
}

int cuMemAlloc_v2(void** address, size_t bytes) {
  ENTER_CONTEXT();
  if (bytes == 0 || posix_memalign(address, 256, bytes) != 0) return kInvalidValue;
  allocations[std::memset(*address, 255, bytes)] = bytes;
  return kSuccess;
}

int cuMemFree_v2(void* address) {
  ENTER_CONTEXT();
  if (allocations.count(address) == 0) return kInvalidValue;
  explicit_bzero(address, allocations.extract(address).mapped());
  std::free(address);
  return kSuccess;
}

int cuMemcpyHtoDAsync_v2(void* to, const void* from, size_t bytes, uintptr_t stream) {
  ENTER_CONTEXT();
  return copy(to, from, bytes, stream);
}

int cuMemcpyDtoHAsync_v2(void* to, const void* from, size_t bytes, uintptr_t stream) {
  ENTER_CONTEXT();
  return copy(to, from, bytes, stream);
}

int cuMemcpyDtoDAsync_v2(void* to, const void* from, size_t bytes, uintptr_t stream) {
  ENTER_CONTEXT();
  return copy(to, from, bytes, stream);
}

#define CONTROL(name) JNICALL Java_dev_batchgemm_kernels_internal_cuda_DriverDouble_##name

JNIEXPORT void CONTROL(emulateNextModuleBy)(JNIEnv* env, jclass, jstring library,
                                            jint argument_words) {
  next_module = {text(env, library), argument_words};
}

JNIEXPORT void CONTROL(failOnce)(JNIEnv* env, jclass, jstring function, jint status) {
  std::lock_guard lock(mutex);
  failures[text(env, function)] = status;
}

JNIEXPORT jint CONTROL(resourcesHeld)(JNIEnv*, jclass) {
  std::lock_guard lock(mutex);
  const auto is_loaded = [](const auto& module) { return module->loaded; };
  return allocations.size() + contexts.size() +
         std::count_if(modules.begin(), modules.end(), is_loaded);
}
}

}  // namespace driver_double
