// A test double of libcuda.so.1, for the real JCuda to call. It keeps the rules of the driver API.
#include <elf.h>
#include <jni.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <iostream>

#include <memory>

#include <string>
#include <utility>
#include <vector>

#include "emulator.h"
#include "gpu_model.cpp"

namespace gpu_model {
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

// What stands in for a module's machine code.
struct Emulated {
  std::string library, name;
  int argument_words;
};

struct Module {
  int device;
  std::string image;
  bool loaded;
  Emulated emulated;
};

bool initialized;
thread_local Emulated next_module;

std::vector<std::unique_ptr<Module>> modules;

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

#define ENTER()                                             \
  std::lock_guard lock(mutex);                              \
  if (const int status = injected(__func__)) return status; \
  if (!initialized) return kNotInitialized

#define ENTER_CONTEXT() \
  ENTER();              \
  if (depth == 0) return kInvalidContext

extern "C" {

int cuInit(unsigned flags) {
  initialized = initialized || flags == 0;
  ENTER();
  return kSuccess;
}

// NVRTC 12.9 asks a driver that it finds for its private cache of compilations. There is none.
int cuGetExportTable(const void**, const void*) { return kNotFound; }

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
  *value = attribute == kMajor ? architectures[device] / 10 : attribute == kMinor ? 0 : 2;
  return kSuccess;
}

int cuDevicePrimaryCtxRetain(const int** context, int device) {
  ENTER();
  *context = &architectures[device];
  return kSuccess;
}

int cuCtxPushCurrent_v2(const int* context) {
  ENTER();
  if (context < architectures || context >= architectures + kDevices) return kInvalidContext;
  contexts[depth++] = context - architectures;
  return kSuccess;
}

int cuCtxPopCurrent_v2(const int** context) {
  if (depth == 0) return kInvalidContext;
  *context = &architectures[contexts[--depth]];
  return injected(__func__);
}

int cuCtxSynchronize() {
  ENTER_CONTEXT();
  counts().waits++;
  return drain_device();
}

int cuStreamSynchronize(uintptr_t stream) {
  std::lock_guard lock(mutex);
  if (depth == 0) return kInvalidContext;
  if (!is_ours(stream)) return kInvalidHandle;
  counts().waits++;
  const int status = drain(stream);
  return status != kSuccess ? status : injected(__func__);
}

// Takes a cubin for exactly this GPU, or PTX for this one or an older.
int cuModuleLoadData(Module** module, const char* image) {
  ENTER_CONTEXT();
  const int architecture = architectures[current_device()];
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
  modules.emplace_back(new Module{current_device(), std::string(image, size), true, next_module});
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
                          function->emulated.name,
                          int(grid_x),
                          int(block_x),
                          int(shared_bytes),
                          {},
                          0,
                          nullptr};
  const long* words = static_cast<const long*>(parameters[0]);
  launch.args.assign(words, words + function->emulated.argument_words);
  launch.is_reachable = [device = current_device()](const void* at, size_t bytes) {
    return is_reachable(device, at, bytes);
  };
  const auto work = [=] {
    const std::string fault = function->loaded ? emulator::run(launch) : "it has been unloaded";
    if (!fault.empty()) std::cerr << launch.name << ": " << fault << std::endl;
    return fault.empty() ? kSuccess : kLaunchFailed;
  };
  return enqueue(stream, work) ? kSuccess : kInvalidHandle;
}

int cuMemAlloc_v2(void** address, size_t bytes) {
  ENTER_CONTEXT();
  return bytes > 0 && (*address = allocate(bytes, current_device())) ? kSuccess : kInvalidValue;
}

int cuMemFree_v2(void* address) {
  ENTER_CONTEXT();
  return release(address) ? kSuccess : kInvalidValue;
}

int cuMemcpyHtoDAsync_v2(void* to, const void* from, size_t bytes, uintptr_t stream) {
  ENTER_CONTEXT();
  return copy(to, from, bytes, stream);
}

int cuMemcpyDtoHAsync_v2(void* to, const void* from, size_t bytes, uintptr_t stream) {
  ENTER_CONTEXT();
  return copy(to, from, bytes, stream);
}

int cuMemcpyAsync(void* to, const void* from, size_t bytes, uintptr_t stream) {
  ENTER_CONTEXT();
  return copy(to, from, bytes, stream);
}

#define CONTROL(name) JNICALL Java_dev_batchgemm_kernels_internal_cuda_DriverDouble_##name

JNIEXPORT void CONTROL(emulateNextModuleBy)(JNIEnv* env, jclass, jstring library, jstring name,
                                            jint argument_words) {
  next_module = {text(env, library), text(env, name), argument_words};
}

JNIEXPORT void CONTROL(failOnce)(JNIEnv* env, jclass, jstring function, jint status) {
  std::lock_guard lock(mutex);
  failures[text(env, function)] = status;
}

JNIEXPORT jlong CONTROL(waits)(JNIEnv*, jclass) { return counts().waits; }

JNIEXPORT jlong CONTROL(allocations)(JNIEnv*, jclass) { return counts().allocations; }

JNIEXPORT jint CONTROL(resourcesHeld)(JNIEnv*, jclass) {
  std::lock_guard lock(mutex);
  const auto is_loaded = [](const auto& module) { return module->loaded; };
  return allocations.size() + depth + std::count_if(modules.begin(), modules.end(), is_loaded);
}
}

}  // namespace gpu_model
