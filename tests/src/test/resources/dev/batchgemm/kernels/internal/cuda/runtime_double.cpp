// A test double of the CUDA runtime: the calls that nd4j-cuda makes, on the driver's double.
//
// It is stricter than a GPU in one way: to free memory does not wait for queued work.
#include <jni.h>

#include <atomic>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <string>

#include "gpu_model.h"

namespace gpu_model {
namespace {

enum Status {
  kSuccess = 0,
  kInvalidValue = 1,
  kNoMemory = 2,
  kNotSupported = 801,
  kNoDevice = 101
};

constexpr size_t kDeviceBytes = size_t{8} << 30;
constexpr size_t kConstantBytes = 64 << 10;

int devices;
bool can_be_peers;

// The runtime makes the first device current when a thread first needs one.
int device() {
  if (runtime_device() < 0) runtime_device() = 0;
  return runtime_device();
}

char* constant_memory() {
  std::lock_guard lock(mutex);
  static void* memory[kDevices];
  if (memory[device()] == nullptr) memory[device()] = allocate(kConstantBytes, device());
  return static_cast<char*>(memory[device()]);
}

int queue(uintptr_t stream, std::function<int()> work) {
  device();
  return enqueue(stream, work) ? kSuccess : kInvalidValue;
}

}  // namespace

extern "C" {

int cudaGetDeviceCount(int* count) { return *count = devices, kSuccess; }
int cudaGetDevice(int* current) { return *current = device(), kSuccess; }

int cudaSetDevice(int ordinal) {
  if (ordinal < 0 || ordinal >= devices) return kNoDevice;
  runtime_device() = ordinal;
  return kSuccess;
}

int cudaGetDeviceProperties(char* properties, int ordinal) {
  constexpr int kBytes = 728, kTotalMemory = 288, kMajor = 360;  // Of CUDA 11's cudaDeviceProp.
  std::memset(properties, 0, kBytes);
  std::snprintf(properties, 256, "Test double %d", ordinal);
  std::memcpy(properties + kTotalMemory, &kDeviceBytes, sizeof kDeviceBytes);
  properties[kMajor] = architectures[ordinal] / 10;
  return kSuccess;
}

int cudaDeviceSetLimit(int, size_t) { return kSuccess; }
int cudaMemGetInfo(size_t* free, size_t* total) { return *free = *total = kDeviceBytes, kSuccess; }
int cudaDeviceCanAccessPeer(int* can, int, int) { return *can = can_be_peers, kSuccess; }
int cudaDeviceDisablePeerAccess(int peer) { return peers[device()][peer] = false, kSuccess; }

int cudaDeviceEnablePeerAccess(int peer, unsigned) {
  peers[device()][peer] = can_be_peers;
  return can_be_peers ? kSuccess : kNotSupported;
}

int cudaMalloc(void** at, size_t bytes) {
  *at = bytes == 0 || bytes > kDeviceBytes ? nullptr : allocate(bytes, device());
  return bytes == 0 || *at ? kSuccess : kNoMemory;
}

int cudaHostAlloc(void** at, size_t bytes, unsigned) {
  return (*at = allocate(bytes, kPinned)) ? kSuccess : kNoMemory;
}

int cudaFree(void* at) { return at == nullptr || release(at) ? kSuccess : kInvalidValue; }
int cudaFreeHost(void* at) { return cudaFree(at); }

int cudaStreamCreate(uintptr_t* stream) {
  static std::atomic<uintptr_t> made;
  *stream = ++made << 16 | (device() + 1) << 8;
  return kSuccess;
}

int cudaStreamSynchronize(uintptr_t stream) { return device(), counts().waits++, drain(stream); }
int cudaDeviceSynchronize() { return device(), counts().waits++, drain_device(); }
int cudaStreamDestroy(uintptr_t stream) { return drain(stream); }
int cudaStreamQuery(uintptr_t) { return kSuccess; }

// ND4J's streams are blocking, so a copy on the default stream comes after all their work.
int cudaMemcpy(void* to, const void* from, size_t bytes, int) {
  std::lock_guard lock(mutex);
  if (!fits(to, bytes) || !fits(from, bytes)) return kInvalidValue;
  const int status = cudaDeviceSynchronize();
  std::memmove(to, from, bytes);
  return status;
}

// Pageable memory is read at once, and a copy to it waits.
int cudaMemcpyAsync(void* to, const void* from, size_t bytes, int, uintptr_t stream) {
  std::lock_guard lock(mutex);
  if (!fits(to, bytes) || !fits(from, bytes)) return kInvalidValue;
  const auto target = find(to), source = find(from);
  const auto staged =
      std::make_shared<std::string>(static_cast<const char*>(from), source ? 0 : bytes);
  const int status = queue(stream, [target, source, staged, to, from, bytes] {
    return std::memmove(to, source ? from : staged->data(), bytes), kSuccess;
  });
  return status != kSuccess || target ? status : cudaStreamSynchronize(stream);
}

int cudaMemsetAsync(void* at, int value, size_t bytes, uintptr_t stream) {
  if (!fits(at, bytes)) return kInvalidValue;
  return queue(stream, [=, kept = find(at)] { return std::memset(at, value, bytes), kSuccess; });
}

int cudaMemset(void* at, int value, size_t bytes) {
  std::lock_guard lock(mutex);
  const int status = cudaDeviceSynchronize();
  std::memset(at, value, bytes);
  return status;
}

// ND4J has one symbol, a pool of constants.
int cudaGetSymbolAddress(void** at, const void*) { return *at = constant_memory(), kSuccess; }

int cudaMemcpyToSymbol(const void*, const void* from, size_t bytes, size_t offset, int kind) {
  return cudaMemcpy(constant_memory() + offset, from, bytes, kind);
}

int cudaMemcpyToSymbolAsync(const void*, const void* from, size_t bytes, size_t offset, int kind,
                            uintptr_t stream) {
  return cudaMemcpyAsync(constant_memory() + offset, from, bytes, kind, stream);
}

// An event is its stream, and to wait for it is to wait for that.
int cudaEventCreateWithFlags(uintptr_t** event, unsigned) {
  return *event = new uintptr_t{}, kSuccess;
}
int cudaEventRecord(uintptr_t* event, uintptr_t stream) { return *event = stream, kSuccess; }
int cudaEventSynchronize(uintptr_t* event) { return cudaStreamSynchronize(*event); }
int cudaEventDestroy(uintptr_t* event) { return delete event, kSuccess; }

// ND4J's ops run on their twins for the CPU, so a kernel of its own is one that the twins miss.
int __cudaPushCallConfiguration() {
  throw std::runtime_error("The runtime's double cannot run a kernel of ND4J's; see twins.cpp");
}

void* __cudaRegisterFatBinary() { return &devices; }
void __cudaRegisterFatBinaryEnd() {}
void __cudaRegisterFunction() {}
void __cudaRegisterVar() {}
void __cudaUnregisterFatBinary() {}

JNIEXPORT void JNICALL Java_dev_batchgemm_kernels_internal_cuda_Nd4jCudaHarness_plugIn(
    JNIEnv*, jclass, jint count, jboolean peer_access) {
  devices = count;
  for (int& architecture : architectures) architecture = 80;  // So they share compiled kernels.
  can_be_peers = peer_access;
  host_is_reachable = false;
}
}

}  // namespace gpu_model
