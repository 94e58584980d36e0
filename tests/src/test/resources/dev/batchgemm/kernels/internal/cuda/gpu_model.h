// What the test doubles of the driver, the runtime and cuBLAS share: three GPUs whose memory lies
// in the host's, and whose streams run queued work only when they are waited for.
//
// A stream is 0, or any number whose second byte is its device plus 1.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>

namespace gpu_model {

constexpr int kDevices = 3;

constexpr int kPinned = -1;  // The owner of host memory that every GPU can reach.

struct Allocation {
  char* start;
  size_t bytes;
  int device;
  ~Allocation();
};

// What the calling thread has asked for so far.
struct Counts {
  long waits, allocations;
};

extern std::recursive_mutex mutex;  // Guards all that follows.
extern int architectures[kDevices];
extern bool peers[kDevices][kDevices];
extern bool host_is_reachable;  // Whether kernels may use memory that was not allocated here.

Counts& counts();

// Returns the status with which a test wants this call to fail, or 0.
int injected(const char* function);

// Returns the device of the driver's context on this thread, or else the runtime's, or -1.
int current_device();
int& runtime_device();

// Queues work, which returns a status. Returns false if the stream is not the current device's.
bool enqueue(uintptr_t stream, std::function<int()> work);

// Each runs what is queued, up to the first failure, and returns its status.
int drain(uintptr_t stream);
int drain_device();

void* allocate(size_t bytes, int device);
bool release(void* start);

// Returns the live allocation that holds a byte, or null.
std::shared_ptr<Allocation> find(const void* at);

// Whether a copy that starts in an allocation also ends in it.
bool fits(const void* at, size_t bytes);

bool is_reachable(int device, const void* at, size_t bytes);

}  // namespace gpu_model
